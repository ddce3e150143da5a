package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.spi.Operation;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the word at a cursor.
 *
 * @param text Markdown
 */
public record Hover(Range range, String text) {
    static @Nullable Hover at(Analysis analysis, int offset) {
        Slot slot = analysis.draft().slotAt(offset);
        if (slot == null) {
            return null;
        }
        Mention mention = analysis.mentionAt(offset);
        Hover hover = mention != null ? ofMention(analysis, mention) : inPath(analysis, slot, offset);
        if (hover == null) {
            hover = new Hover(
                    analysis.range(slot.scalar()), slot.isKey() ? ofKey(analysis, slot) : ofValue(analysis, slot));
        }
        return hover.text().isEmpty() ? null : hover;
    }

    private static Hover ofMention(Analysis analysis, Mention mention) {
        if (mention.kind() == Mention.Kind.STATE) {
            Draft.DeclaredState state = analysis.draft().state(mention.name());
            return new Hover(
                    mention.range(), state == null ? "" : new Descriptions(analysis.vocabulary()).ofState(state));
        }
        Draft.DeclaredInput input = analysis.draft().input(mention.name());
        return new Hover(mention.range(), input == null ? "" : Descriptions.ofInput(input));
    }

    private static @Nullable Hover inPath(Analysis analysis, Slot slot, int offset) {
        OpenPath path = OpenPath.at(slot, offset);
        if (path == null) {
            return null;
        }
        int end = offset;
        while (end < slot.scalar().end()
                && OpenPath.isNameChar(analysis.source().text().charAt(end), false)) {
            end++;
        }
        Range word = new Range(analysis.source(), path.start(), end);
        return new Members(analysis, analysis.draft())
                .of(path, slot).stream()
                        .filter(member -> Fields.normalize(member.name()).equals(Fields.normalize(word.text())))
                        .map(member -> new Hover(word, member.help()))
                        .findFirst()
                        .orElse(null);
    }

    private static String ofKey(Analysis analysis, Slot slot) {
        Draft.DeclaredState state = slot.state();
        String key = slot.scalar().text();
        Field field = Shapes.field(slot.hint(), key);
        if (field != null) {
            return new Descriptions(analysis.vocabulary()).ofKey(slot, field);
        }
        return state == null || !slot.isInStateAt("inputs")
                ? ""
                : new Links(analysis)
                        .calleeInputs(state).stream()
                                .filter(input -> input.name().text().equals(key))
                                .map(Descriptions::ofInput)
                                .findFirst()
                                .orElse("");
    }

    private static String ofValue(Analysis analysis, Slot slot) {
        Draft.DeclaredState state = slot.state();
        Descriptions descriptions = new Descriptions(analysis.vocabulary());
        if (state != null && slot.isInStateAt("type")) {
            return descriptions.ofType(state.type());
        }
        if (state != null && Stream.of("operation", "op", "channel", "module").anyMatch(slot::isInStateAt)) {
            Operation operation = analysis.vocabulary().operationOf(state);
            return operation == null
                    ? ""
                    : descriptions.ofType(operation.descriptor().name());
        }
        Path callee = slot.isInStateAt("workflow") ? new Links(analysis).target(slot) : null;
        return callee == null
                ? ""
                : Descriptions.ofWorkflow(slot.scalar().text(), TolerantYaml.read(analysis.textOf(callee)));
    }
}
