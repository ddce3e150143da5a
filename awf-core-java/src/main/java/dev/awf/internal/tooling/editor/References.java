package dev.awf.internal.tooling.editor;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the uses of what is at a cursor. */
record References(Analysis analysis) {
    List<Location> at(int offset, boolean withDeclaration) {
        Mention mention = analysis.mentionAt(offset);
        if (mention != null) {
            return analysis.mentionsOf(mention).stream()
                    .filter(each -> withDeclaration || each.form() != Mention.Form.DECLARATION)
                    .map(each -> new Location(null, each.range()))
                    .toList();
        }
        Slot slot = analysis.draft().slotAt(offset);
        if (slot == null) {
            return List.of();
        }
        // A workflow's own name stands for its file.
        Path target = !slot.isKey() && slot.path().equals("name") ? analysis.file() : new Links(analysis).target(slot);
        if (target == null) {
            return List.of();
        }
        List<Location> found = new ArrayList<>(withDeclaration ? List.of(Location.startOf(target)) : List.of());
        found.addAll(naming(target, analysis, null));
        for (Analysis other : analysis.otherWorkflows()) {
            found.addAll(naming(target, other, other.file()));
        }
        return found;
    }

    private static List<Location> naming(Path target, Analysis workflow, @Nullable Path file) {
        return workflow.draft().slots().stream()
                .filter(slot -> target.equals(new Links(workflow).target(slot)))
                .map(slot -> new Location(file, workflow.range(slot.scalar())))
                .distinct()
                .toList();
    }
}
