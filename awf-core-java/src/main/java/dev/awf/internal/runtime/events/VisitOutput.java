package dev.awf.internal.runtime.events;

import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.output.Output;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads what the visit at a path wrote to one stream: from its result or, until it has one, from its output events. */
record VisitOutput(RunReader runs, String runId, String path, Channel channel) {
    @Nullable
    Output latest() {
        List<Event> events = new ArrayList<>();
        runs.journal().read(runId, event -> {
            if (event.path().equals(path)) {
                if (event.kind() == Event.Kind.STEP_STARTED) {
                    events.clear();
                }
                events.add(event);
            }
        });
        return of(path.isEmpty() ? List.of() : events);
    }

    @Nullable
    Output startedAt(long seq) {
        List<Event> events = new ArrayList<>();
        EventTail tail = new EventTail(runs.journal(), runId, seq - 1);
        do {
            for (Journal.Numbered each : tail.next()) {
                Event event = each.event();
                boolean starts =
                        event.kind() == Event.Kind.STEP_STARTED && event.path().equals(path);
                if (events.isEmpty() && !each.loose() && !starts) {
                    return null;
                }
                if (!events.isEmpty()
                        && (starts || events.get(events.size() - 1).kind().endsStep())) {
                    return of(events);
                }
                if (starts || (!events.isEmpty() && event.path().equals(path))) {
                    events.add(event);
                }
            }
        } while (tail.hasMore());
        return of(events);
    }

    private @Nullable Output of(List<Event> events) {
        Event last = events.isEmpty() ? null : events.get(events.size() - 1);
        if (last == null || last.kind().endsStep()) {
            return last == null ? null : runs.codec(runId).shown(last.data(), channel);
        }
        return new Output.Inline(events.stream()
                .filter(event -> event.kind() == Event.Kind.OUTPUT
                        && event.data().text("stream").equals(channel.label()))
                .map(event -> event.data().text("text"))
                .collect(Collectors.joining()));
    }
}
