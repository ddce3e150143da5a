package dev.awf.internal.tooling.stub;

import dev.awf.internal.journal.history.VisitPaths;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the most specific of a test's names for a visit, without trying those of every other item. */
final class NameIndex {
    /** Ascending: by the number of indexes, then of states, then by length. Of equal ones the first is the greatest. */
    private static final Comparator<Entry> BY_SPECIFICITY = Comparator.<Entry>comparingLong(entry ->
                    entry.parts.stream().filter(part -> part.index() != null).count())
            .thenComparingInt(entry -> entry.parts.size())
            .thenComparingInt(entry -> entry.name.length())
            .thenComparingInt(entry -> -entry.place);

    private record Entry(String name, List<VisitNames.Part> parts, int place) {}

    private final List<Entry> forAllItems = new ArrayList<>();

    /** By the innermost part that has an index. */
    private final Map<VisitNames.Part, List<Entry>> byItem = new HashMap<>();

    private final Map<String, Entry> byName = new HashMap<>();

    NameIndex(Collection<String> names) {
        for (String name : names) {
            Entry entry = new Entry(name, VisitNames.parts(name), byName.size());
            byName.put(name, entry);
            entry.parts.stream()
                    .filter(part -> part.index() != null)
                    .reduce((outer, inner) -> inner)
                    .map(item -> byItem.computeIfAbsent(item, first -> new ArrayList<>()))
                    .orElse(forAllItems)
                    .add(entry);
        }
    }

    /** Null if the visit at this path has none of the names. */
    @Nullable
    String best(String path) {
        List<VisitNames.Part> visited = VisitNames.visited(path);
        Stream<Entry> ofItems = visited.stream().flatMap(part -> byItem.getOrDefault(part, List.of()).stream());
        Stream<Entry> matching =
                Stream.concat(forAllItems.stream(), ofItems).filter(entry -> VisitNames.ends(entry.parts, visited));
        // A state's own name may hold a slash or an index.
        return Stream.concat(matching, Stream.ofNullable(byName.get(VisitPaths.state(path))))
                .max(BY_SPECIFICITY)
                .map(Entry::name)
                .orElse(null);
    }
}
