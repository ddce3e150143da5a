package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a workflow's outline.
 *
 * @param range all of it, which holds {@code nameRange}
 */
public record OutlineEntry(
        String name, Kind kind, String detail, Range range, Range nameRange, List<OutlineEntry> children) {
    /** What an entry stands for. */
    public enum Kind {
        SECTION,
        STATE,
        INPUT,
        OUTPUT
    }

    static List<OutlineEntry> of(Analysis analysis) {
        List<OutlineEntry> sections = new ArrayList<>();
        for (Syntax.Entry section : analysis.draft().root().entries()) {
            List<OutlineEntry> children = switch (section.key().text()) {
                case "states" -> states(analysis, null);
                case "inputs" -> named(analysis, section.value(), Kind.INPUT);
                case "outputs" -> named(analysis, section.value(), Kind.OUTPUT);
                default -> List.of();
            };
            if (!children.isEmpty()) {
                sections.add(entry(analysis, section.key(), section.value(), Kind.SECTION, "", children));
            }
        }
        return sections;
    }

    private static List<OutlineEntry> states(Analysis analysis, Syntax.@Nullable Scalar owner) {
        List<OutlineEntry> entries = new ArrayList<>();
        for (Draft.DeclaredState state : analysis.draft().states()) {
            if (Objects.equals(state.owner(), owner) && !state.name().text().isBlank()) {
                List<OutlineEntry> branches =
                        state.type().equals("parallel") ? states(analysis, state.name()) : List.of();
                entries.add(entry(analysis, state.name(), state.keys(), Kind.STATE, state.type(), branches));
            }
        }
        return entries;
    }

    private static List<OutlineEntry> named(Analysis analysis, Syntax list, Kind kind) {
        List<OutlineEntry> entries = new ArrayList<>();
        for (Syntax item : list.items()) {
            if (item.get("name") instanceof Syntax.Scalar name && !name.text().isBlank()) {
                entries.add(entry(analysis, name, item, kind, item.text("type"), List.of()));
            }
        }
        return entries;
    }

    private static OutlineEntry entry(
            Analysis analysis, Syntax.Scalar name, Syntax body, Kind kind, String detail, List<OutlineEntry> children) {
        // An alias puts the body before the name.
        int start = body.end() < name.end() ? name.start() : Math.min(name.start(), body.start());
        Range range = new Range(analysis.source(), start, Math.max(name.end(), body.end()));
        return new OutlineEntry(name.text(), kind, detail, range, analysis.range(name), children);
    }
}
