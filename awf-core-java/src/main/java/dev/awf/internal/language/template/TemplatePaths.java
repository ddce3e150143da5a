package dev.awf.internal.language.template;

import dev.awf.internal.base.value.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds every path that a template spells out, for an editor that renames a state or an input. Unlike {@link
 * TemplateOutline}, it follows a path through {@code index}, {@code with}, brackets and variables.
 */
final class TemplatePaths {
    private final List<Reference> found = new ArrayList<>();

    private TemplatePaths() {}

    static List<Reference> in(List<TemplatePart> parts) {
        TemplatePaths paths = new TemplatePaths();
        paths.walk(parts, new HashMap<>(Map.of(".", List.of(), "$", List.of())));
        return paths.found;
    }

    /** {@code bound} has the path of each variable that is known to hold one. */
    private void walk(List<TemplatePart> parts, Map<String, List<Reference.Key>> bound) {
        for (TemplatePart part : parts) {
            if (part instanceof TemplatePart.Print print) {
                read(print.term(), bound);
            } else if (part instanceof TemplatePart.Assign assign) {
                bind(bound, assign.variable(), read(assign.term(), bound));
            } else if (part instanceof TemplatePart.Block block) {
                block(block, bound);
            }
        }
    }

    private void block(TemplatePart.Block block, Map<String, List<Reference.Key>> outer) {
        List<Reference.Key> test = read(block.test(), outer);
        List<Reference.Key> value = block.keyword().equals("range") ? null : test;
        Map<String, List<Reference.Key>> declared = new HashMap<>(outer);
        block.variables().forEach(variable -> bind(declared, variable, value));
        Map<String, List<Reference.Key>> inBody = new HashMap<>(declared);
        if (!block.keyword().equals("if")) {
            bind(inBody, ".", value);
        }
        walk(block.body(), inBody);
        walk(block.otherwise(), declared);
    }

    private static void bind(
            Map<String, List<Reference.Key>> bound, String variable, @Nullable List<Reference.Key> path) {
        if (path == null) {
            bound.remove(variable);
        } else {
            bound.put(variable, path);
        }
    }

    /** Notes the paths in a term, and returns the one that is its value, if there is one. */
    private @Nullable List<Reference.Key> read(TemplateTerm term, Map<String, List<Reference.Key>> bound) {
        if (term instanceof TemplateTerm.Lookup lookup) {
            return extend(bound.get(lookup.variable()), TemplateTerm.keys(lookup.fields(), lookup.firstField()));
        }
        if (term instanceof TemplateTerm.Chain chain) {
            return extend(read(chain.target(), bound), TemplateTerm.keys(chain.fields(), chain.firstField()));
        }
        if (!(term instanceof TemplateTerm.Call call) || call.arguments().isEmpty()) {
            return null;
        }
        List<Reference.Key> first = read(call.arguments().get(0), bound);
        List<Reference.Key> keys = new ArrayList<>();
        boolean isPath = call.function().equals("index");
        for (TemplateTerm argument :
                call.arguments().subList(1, call.arguments().size())) {
            if (isPath && argument instanceof TemplateTerm.Constant key) {
                keys.add(Reference.Key.ofConstant(key.value(), key.from(), key.to()));
            } else {
                isPath = false;
                read(argument, bound);
            }
        }
        List<Reference.Key> path = extend(first, keys);
        return isPath ? path : null;
    }

    private @Nullable List<Reference.Key> extend(@Nullable List<Reference.Key> start, List<Reference.Key> keys) {
        if (start == null || keys.isEmpty()) {
            return start;
        }
        List<Reference.Key> path = new ArrayList<>(start);
        path.addAll(keys);
        found.add(Reference.of(path, path.get(0).from(), true));
        return path;
    }
}
