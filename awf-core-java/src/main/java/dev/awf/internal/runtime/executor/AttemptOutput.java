package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.secret.SecretReplacer;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Event;
import dev.awf.internal.spi.AgentEvent;
import dev.awf.internal.spi.TaskAttempt;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Publishes one attempt's output, masked, and its agent's events, in the order that they come. Safe for any thread. */
final class AttemptOutput {
    private final Mutex lock = new Mutex();
    private final Map<Channel, SecretReplacer> masks = new HashMap<>();
    private final LocalStepExecutor executor;
    private final String path;
    private final boolean isOfHook;
    private final OutputLog stored;

    AttemptOutput(LocalStepExecutor executor, TaskAttempt work) {
        this.executor = executor;
        path = work.path();
        isOfHook = work.hook();
        stored = new OutputLog(executor.log(), path);
    }

    boolean isWatched() {
        return !isOfHook && (!stored.isFull() || executor.listener().wantsOutput());
    }

    void show(Channel channel, String text) {
        lock.lock();
        try {
            if (isWatched()) {
                Secrets secrets = executor.spool().secrets();
                SecretReplacer mask = masks.computeIfAbsent(channel, first -> secrets.masking());
                publish(channel, mask.next(text));
            }
        } finally {
            lock.unlock();
        }
    }

    private void publish(Channel channel, String masked) {
        if (!masked.isEmpty()) {
            stored.add(channel, masked);
            if (executor.listener().wantsOutput()) {
                executor.log().liveOutput(path, channel, masked);
            }
        }
    }

    void note(AgentEvent event, Map<String, @Nullable Object> data) {
        Event.Kind kind = switch (event) {
            case USER_MESSAGE -> Event.Kind.USER_MESSAGE;
            case ASSISTANT_MESSAGE -> Event.Kind.ASSISTANT_MESSAGE;
            case TOOL_CALL -> Event.Kind.TOOL_CALL;
            case TOOL_RESULT -> Event.Kind.TOOL_RESULT;
        };
        lock.lock();
        try {
            stored.close(); // The output that came before the event is stored before it.
            executor.log().note(kind, path, data);
        } finally {
            lock.unlock();
        }
    }

    /** Publishes the text that was held back because it might have been the start of a secret. */
    void close() {
        lock.lock();
        try {
            for (Map.Entry<Channel, SecretReplacer> mask : masks.entrySet()) {
                publish(mask.getKey(), mask.getValue().last(""));
            }
            stored.close();
        } finally {
            lock.unlock();
        }
    }
}
