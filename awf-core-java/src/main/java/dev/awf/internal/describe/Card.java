package dev.awf.internal.describe;

import dev.awf.internal.code.CodeStep;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.error.Suggestions;
import dev.awf.internal.load.FileSchema;
import dev.awf.internal.load.Grammar;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.source.Resources;
import dev.awf.internal.source.Source;
import dev.awf.internal.source.YamlParser;
import dev.awf.internal.step.Operation;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.Verdicts;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that help says of one type of state, or one operation. The prose is in this package's {@code NAME.yaml}.
 *
 * @param twin for an operation, the type that is short for it, and the other way round; else empty
 */
public record Card(String type, List<String> aliases, boolean isOperation, String twin, List<Field> fields, Doc prose) {
    /** The types, then the operations. */
    public static List<Card> all(Registry registry, YamlParser yaml) {
        List<Card> cards = new ArrayList<>();
        for (Descriptor type : Grammar.types(registry)) {
            Operation target = registry.withShortForm(type.name());
            if (!type.name().equals(CodeStep.TYPE)) {
                List<Field> fields = target == null
                        ? type.fields()
                        : Field.concat(
                                target.descriptor().fields(),
                                type.fields().stream()
                                        .filter(Verdicts.ROUTES::equals)
                                        .toList());
                cards.add(new Card(
                        type.name(),
                        type.aliases(),
                        false,
                        target == null ? "" : target.descriptor().name(),
                        fields,
                        prose(type.name(), yaml)));
            }
        }
        cards.sort(Comparator.comparing(Card::type));
        for (Operation operation : registry.operations()) {
            Descriptor own = operation.descriptor();
            Doc prose = operation.prose();
            cards.add(new Card(
                    own.name(),
                    List.of(),
                    true,
                    operation.shortForm(),
                    own.fields(),
                    prose != null
                            ? prose
                            : prose(operation.shortForm().isEmpty() ? own.name() : operation.shortForm(), yaml)));
        }
        return cards;
    }

    /**
     * The one with this name or alias.
     *
     * @throws CodedException with {@code INVALID_FORMAT} if there is none
     */
    public static Card named(String name, List<Card> cards) {
        return cards.stream()
                .filter(card -> card.type.equals(name) || card.aliases.contains(name))
                .findFirst()
                .orElseThrow(() -> {
                    String nearest = Suggestions.didYouMean(
                            name, cards.stream().map(Card::type).toList());
                    return new CodedException(
                            ErrorCode.INVALID_FORMAT,
                            "there is no step type or operation '" + name + "'",
                            nearest.isEmpty() ? "awf steps lists them" : nearest);
                });
    }

    private static Doc prose(String name, YamlParser yaml) {
        return Doc.of(yaml.parse(new Source(name + ".yaml", Resources.text(Card.class, name + ".yaml")))
                .data());
    }

    public String meaning(Field field) {
        return field.equals(Verdicts.ROUTES)
                ? "The next state for each verdict, and as `default` for any other"
                : prose.child("fields").text(field.name());
    }

    public Map<String, @Nullable Object> toData() {
        Map<String, @Nullable Object> schema = FileSchema.of(fields, isOperation || !twin.isEmpty());
        Map<String, @Nullable Object> properties = Values.map(schema.get("properties"));
        for (Field field : fields) {
            Map<String, @Nullable Object> described = new LinkedHashMap<>(Values.map(properties.get(field.name())));
            described.put("description", meaning(field));
            properties.put(field.name(), described);
        }
        return new DocBuilder()
                .put("type", type)
                .put("aliases", aliases)
                .put("label", prose.text("label"))
                .put("category", prose.text("category"))
                .put("description", prose.text("description"))
                .put("when_to_use", prose.text("when_to_use"))
                .put("schema", schema)
                .put("output", prose.child("output").fields())
                .put("example", prose.text("example"))
                .build();
    }
}
