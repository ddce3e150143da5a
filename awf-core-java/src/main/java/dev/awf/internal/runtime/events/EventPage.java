package dev.awf.internal.runtime.events;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.runtime.request.MaskedInputs;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a run's stored events, for a client that catches up at once and only then follows the stream.
 *
 * @param seq of the last event that was looked at, from which to go on
 * @param more whether asking again from there may give more, without anything new being stored
 */
public record EventPage(List<Map<String, @Nullable Object>> events, long seq, boolean more) {
    /** Bounds the memory of one answer, however long the run is. */
    private static final int MAX_EVENTS = 5000;

    private static final int MAX_CHARS = 2 << 20;

    private static final Set<Event.Kind> CONTENT = EnumSet.of(
            Event.Kind.OUTPUT,
            Event.Kind.USER_MESSAGE,
            Event.Kind.ASSISTANT_MESSAGE,
            Event.Kind.TOOL_CALL,
            Event.Kind.TOOL_RESULT);

    private static final List<String> REDUNDANT =
            List.of("run_id", "step", "started_at", "completed_at", "output", "truncated");

    /**
     * What ran and how it went, without what the steps wrote or said. A start or resume has the masked inputs, and a
     * resume has the time of the event before it, which may be one that is left out.
     */
    public static EventPage outline(RunReader runs, RunRecord run, long after) {
        EventFormatter frames = runs.frames(run, run.id());
        EventTail tail = new EventTail(runs.journal(), run.id(), after);
        List<Map<String, @Nullable Object>> events = new ArrayList<>();
        long seq = after;
        do {
            for (Journal.Numbered each : tail.next()) {
                seq = each.seq();
                if (!CONTENT.contains(each.event().kind())) {
                    Map<String, @Nullable Object> frame = brief(frames, each);
                    if (each.event().kind() == Event.Kind.RUN_RESUMED) {
                        runs.journal()
                                .readAfter(run.id(), each.seq() - 2, 1)
                                .forEach(before -> frame.put(
                                        "stopped_at",
                                        Times.withMillis(before.event().at())));
                    }
                    events.add(frame);
                }
            }
        } while (tail.hasMore() && events.size() < MAX_EVENTS);
        return new EventPage(events, seq, tail.hasMore());
    }

    /**
     * Every event of one visit as the stream has it, up to the visit's next end. Loose output would come again with each
     * stretch, and so comes only with the last.
     */
    public static EventPage visit(RunReader runs, RunRecord run, String path, long after) {
        EventFormatter frames = runs.frames(run, run.id());
        EventTail tail = new EventTail(runs.journal(), run.id(), after);
        List<Map<String, @Nullable Object>> events = new ArrayList<>();
        long seq = after;
        long chars = 0;
        List<Map<String, @Nullable Object>> loose = new ArrayList<>();
        do {
            for (Journal.Numbered each : tail.next()) {
                seq = each.seq();
                Event event = each.event();
                if (event.path().equals(path) && each.loose()) {
                    loose.add(frames.of(each));
                } else if (event.path().equals(path)) {
                    boolean ends = event.kind().endsStep();
                    events.addAll(ends ? loose : List.of());
                    events.add(frames.of(each));
                    chars += event.data().text("text").length();
                    if (ends || chars >= MAX_CHARS || events.size() >= MAX_EVENTS) {
                        return new EventPage(events, seq, !ends);
                    }
                }
            }
        } while (tail.hasMore());
        return new EventPage(events, seq, false);
    }

    private static Map<String, @Nullable Object> brief(EventFormatter frames, Journal.Numbered numbered) {
        Event event = numbered.event();
        Map<String, @Nullable Object> data = new HashMap<>(event.data().fields());
        data.remove("output"); // Before the frame is made, which would open its file.
        if (event.kind() == Event.Kind.ITEM_COMPLETED) {
            data.remove("result");
        }
        Map<String, @Nullable Object> frame = new LinkedHashMap<>(frames.of(new Journal.Numbered(
                numbered.seq(), new Event(event.kind(), event.at(), event.path(), new Doc(data)))));
        REDUNDANT.forEach(frame::remove);
        boolean begins = event.kind() == Event.Kind.RUN_STARTED || event.kind() == Event.Kind.RUN_RESUMED;
        if (begins && (event.data().has("inputs") || !event.data().flag("wake"))) {
            frame.put(
                    "inputs",
                    MaskedInputs.of(
                            event.data().child("inputs").fields(), event.data().texts("withheld"), Secrets::show));
        }
        return frame;
    }
}
