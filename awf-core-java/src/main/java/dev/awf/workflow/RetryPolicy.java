package dev.awf.workflow;

import dev.awf.internal.facade.Facade;
import dev.awf.internal.facade.Facades;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** How often a state is tried, and how long to wait in between. Immutable, so states can share one. */
public final class RetryPolicy extends Facade<Map<String, Object>> {
    private RetryPolicy(Map<String, Object> keys) {
        super(keys);
    }

    /** At most so many attempts, the first included, with no wait. */
    public static RetryPolicy attempts(int attempts) {
        return new RetryPolicy(Map.of("max_attempts", attempts));
    }

    /** The wait after the first failure. */
    public RetryPolicy delay(Duration first) {
        return with("initial_delay", first);
    }

    /** Each wait is the first one times the number of failures so far. */
    public RetryPolicy linear() {
        return with("backoff", "linear");
    }

    /** Each wait is the last one times this. */
    public RetryPolicy exponential(double multiplier) {
        return with("backoff", "exponential").with("multiplier", multiplier);
    }

    public RetryPolicy maxDelay(Duration longest) {
        return with("max_delay", longest);
    }

    /** Varies each wait by up to this fraction, from 0 to 1. */
    public RetryPolicy jitter(double fraction) {
        return with("jitter", fraction);
    }

    /** Only these are worth another attempt. A timeout's is -1. */
    public RetryPolicy onlyExitCodes(int... codes) {
        return with("retryable_exit_codes", Arrays.stream(codes).boxed().toList());
    }

    private RetryPolicy with(String key, Object value) {
        Map<String, Object> keys = new LinkedHashMap<>(Facades.behind(this));
        keys.put(key, value);
        return new RetryPolicy(keys);
    }
}
