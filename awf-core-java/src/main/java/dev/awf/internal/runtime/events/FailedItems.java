package dev.awf.internal.runtime.events;

import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.spi.Status;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Adds a run's events up to the map items that have failed and still count. A run can succeed in spite of them, and
 * one that ended in a terminal has no failed step to show for it.
 */
public final class FailedItems implements Consumer<Event> {
    private static final int ITEM_CHARS = 200;

    /** {@code item} is the start of its text. Every text is masked. */
    public record Item(String path, String item, String error, String hint) {}

    private final Map<String, String> running = new HashMap<>();
    private final NavigableMap<String, Item> failed = new TreeMap<>();

    @Override
    public void accept(Event event) {
        String path = event.path();
        switch (event.kind()) {
            case ITEM_STARTED -> {
                failed.remove(path);
                running.put(path, Values.cut(Values.text(new ItemEvent(event).item()), ITEM_CHARS));
            }
            case ITEM_COMPLETED, ITEM_FAILED -> end(new ItemEvent(event));
            case STEP_RETRYING -> forgetWithin(path);
            case RUN_RESUMED -> {
                event.data().texts("forget").forEach(this::forgetWithin);
                event.data().texts("reopen").forEach(this::reopen);
            }
            default -> {}
        }
    }

    private void end(ItemEvent end) {
        String path = end.event().path();
        String item = running.remove(path);
        if (end.status() == Status.FAILED) {
            failed.put(path, new Item(path, item == null ? "" : item, end.error(), end.hint()));
        }
    }

    private void reopen(String path) {
        Item before = failed.remove(path);
        if (before != null) {
            running.put(path, before.item());
        }
    }

    private void forgetWithin(String visit) {
        failed.remove(visit);
        for (char next : new char[] {'/', '[', '@'}) {
            failed.subMap(visit + next, visit + (char) (next + 1)).clear();
        }
    }

    /** Map by map, in item order. */
    public List<Item> list() {
        return failed.values().stream()
                .sorted(Comparator.comparing((Item item) -> VisitPaths.parent(item.path()))
                        .thenComparingInt(item -> item.path().length())
                        .thenComparing(Item::path))
                .toList();
    }
}
