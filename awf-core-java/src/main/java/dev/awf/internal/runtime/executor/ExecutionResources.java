package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.concurrent.Cancellation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What an execution's steps share, by type, such as its MCP servers. It closes those that it has made. */
public final class ExecutionResources implements AutoCloseable {
    private final Map<Class<?>, Object> byType;
    private final List<Cancellation.Registration> made = new ArrayList<>();

    public ExecutionResources(Map<Class<?>, Object> provided) {
        byType = new HashMap<>(provided);
    }

    public synchronized <T> T get(Class<T> type, Supplier<T> first) {
        Object resource = byType.get(type);
        if (resource == null) {
            resource = first.get();
            byType.put(type, resource);
            if (resource instanceof Cancellation.Registration open) {
                made.add(open);
            }
        }
        return type.cast(resource);
    }

    @Override
    public synchronized void close() {
        for (Cancellation.Registration open : made) {
            open.close();
        }
    }
}
