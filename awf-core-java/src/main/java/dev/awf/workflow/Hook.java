package dev.awf.workflow;

import dev.awf.internal.facade.Facade;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;

/** A message or command around a state or a run. Its failure is only a warning, except at a run's start. */
public final class Hook extends Facade<Map<String, Object>> {
    private Hook(Map<String, Object> keys) {
        super(keys);
    }

    public static Hook log(String message) {
        return new Hook(Map.of("log", message));
    }

    public static Hook command(String command) {
        return new Hook(Map.of("command", command));
    }

    public static Hook command(String command, Duration timeout) {
        return new Hook(new TreeMap<>(Map.of("command", command, "timeout", timeout)));
    }
}
