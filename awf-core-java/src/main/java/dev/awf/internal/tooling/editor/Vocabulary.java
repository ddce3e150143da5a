package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.JarResources;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.source.YamlParser;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.loading.describe.TypeHelp;
import dev.awf.internal.loading.load.Grammar;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.steps.code.CodeStep;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The types, operations and keys of one registry, and their help. */
final class Vocabulary {
    private final Registry registry;
    private final YamlParser yaml;
    private final Map<String, Descriptor> types = new TreeMap<>();
    private final Map<String, Operation> operations = new TreeMap<>();
    private final Map<String, TypeHelp> help = new HashMap<>();
    private @Nullable Doc meanings;

    Vocabulary(Registry registry, YamlParser yaml) {
        this.registry = registry;
        this.yaml = yaml;
        for (Descriptor type : Grammar.types(registry)) {
            if (!type.name().equals(CodeStep.TYPE)) {
                types.put(type.name(), type);
                type.aliases().forEach(alias -> types.put(alias, type));
            }
        }
        registry.operations().forEach(each -> operations.put(each.descriptor().name(), each));
    }

    List<String> typeNames() {
        return types.values().stream().map(Descriptor::name).distinct().sorted().toList();
    }

    Set<String> operationNames() {
        return operations.keySet();
    }

    /** The type with this name or alias; null if there is none. */
    @Nullable
    Descriptor type(String written) {
        StepType ofPlugin = Registry.isPluginType(written) ? registry.type(written) : null;
        return ofPlugin == null ? types.get(written.toLowerCase(Locale.ROOT)) : ofPlugin.descriptor();
    }

    /** The keys of all types together, for a state whose own is unknown. */
    List<Field> allFields() {
        Map<String, Field> all = new LinkedHashMap<>();
        types.values().forEach(type -> Grammar.fields(type).forEach(field -> all.putIfAbsent(field.name(), field)));
        return List.copyOf(all.values());
    }

    /** The operation that a state calls, in whichever syntax; null if it is none that is known. */
    @Nullable
    Operation operationOf(Draft.DeclaredState state) {
        Syntax keys = state.keys();
        return switch (state.type()) {
            case "" -> null;
            case "operation" -> operations.get(keys.text("operation"));
            case "channel", "connector" -> operations.get(moduleOf(state) + "." + keys.text("op"));
            default -> registry.withShortForm(state.type());
        };
    }

    /** The first half of the name of the operation that a {@code channel} or {@code connector} calls. */
    static String moduleOf(Draft.DeclaredState state) {
        return state.keys().text(state.type().equals("channel") ? "channel" : "module");
    }

    /** The help of a type or an operation; null if there is none. */
    @Nullable
    TypeHelp help(String name) {
        if (help.isEmpty()) {
            TypeHelp.all(registry, yaml).forEach(each -> help.put(each.type(), each));
        }
        return help.get(name);
    }

    /** The help of the operation that a state calls, or else of its type. */
    @Nullable
    TypeHelp helpOf(Draft.DeclaredState state) {
        Operation operation = operationOf(state);
        return help(operation == null ? state.type() : operation.descriptor().name());
    }

    /** What a key means in the map at a slot's path; empty if nothing is known. */
    String meaning(Slot slot, Field field) {
        Draft.DeclaredState state = slot.state();
        if (state == null) {
            return meaning("workflow", (slot.path() + "/" + field.name()).replaceFirst("^/", ""));
        }
        String own = "";
        if (slot.path().equals(Slot.STATE) || Draft.isArguments(slot.path())) {
            TypeHelp ofType = slot.path().equals(Slot.STATE) ? help(state.type()) : helpOf(state);
            own = ofType == null ? "" : ofType.meaning(field);
        }
        String path = (slot.path() + "/" + field.name()).substring(Slot.STATE.length() + 1);
        return own.isEmpty() ? meaning("state", path) : own;
    }

    /** An entry of this package's {@code meanings.yaml}, or empty. */
    String meaning(String section, String name) {
        if (meanings == null) {
            Source source = new Source("meanings.yaml", JarResources.text(Vocabulary.class, "meanings.yaml"));
            meanings = Doc.of(yaml.parse(source).data());
        }
        return meanings.child(section).text(name);
    }
}
