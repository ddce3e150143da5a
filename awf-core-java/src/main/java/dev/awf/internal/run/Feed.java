package dev.awf.internal.run;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.journal.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Carries events to a listener without making the run wait for it. The one exception is a listener that falls far
 * behind on output: the step then waits as it would on a full pipe, since the alternative is to lose lines.
 */
final class Feed implements Consumer<Event>, AutoCloseable {
    private static final int MAX_BACKLOG_CHARS = 8 << 20;
    private static final Duration BATCH = Duration.ofMillis(20);

    private final RunListener listener;
    private final Cancellation cancellation;
    private final BlockingQueue<Optional<Event>> queue = new LinkedBlockingQueue<>();
    private final CountDownLatch closing = new CountDownLatch(1);
    private final AtomicLong backlog = new AtomicLong();
    private final Thread thread;

    Feed(RunListener listener, Cancellation cancellation) {
        this.listener = listener;
        this.cancellation = cancellation;
        thread = Threads.start("awf-events", this::deliver);
    }

    @Override
    public void accept(Event event) {
        if (!thread.isAlive()) {
            return;
        }
        backlog.addAndGet(weight(event));
        queue.add(Optional.of(event));
        while (weight(event) > 0
                && backlog.get() > MAX_BACKLOG_CHARS
                && thread.isAlive()
                && !cancellation.isCancelled()) {
            Threads.pause(1);
        }
    }

    private static int weight(Event event) {
        return event.kind() == Event.Kind.OUTPUT ? event.data().text("text").length() : 0;
    }

    private void deliver() {
        for (boolean open = true; open; Threads.await(closing, BATCH)) {
            List<Optional<Event>> taken = new ArrayList<>(List.of(Threads.uninterrupted(queue::take)));
            queue.drainTo(taken);
            List<Event> events = new ArrayList<>();
            long weight = 0;
            for (Optional<Event> event : taken) {
                open &= event.isPresent();
                if (event.isPresent()) {
                    events.add(event.get());
                    weight += weight(event.get());
                }
            }
            listener.onEvents(events);
            backlog.addAndGet(-weight);
        }
    }

    /** Returns once the listener has had every event. */
    @Override
    public void close() {
        closing.countDown();
        queue.add(Optional.empty());
        Threads.join(thread);
    }
}
