package dev.awf.internal.journal;

import dev.awf.internal.base.value.Doc;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a run goes on from: its checkpoint, the events after that, and its pinned definitions. */
public interface ReplayStore {
    /** The run's latest checkpoint; null if it has none. */
    @Nullable
    Doc checkpoint(String id);

    /** Hands over the run's events after a position, in order, and gives the position of the last. */
    long readFrom(String id, long position, Consumer<Event> reader);

    /** The run's memos up to a position. */
    List<Event> memos(String id, long position);

    /** The texts of the run's pinned definitions, by name. */
    Map<String, String> pins(String id);
}
