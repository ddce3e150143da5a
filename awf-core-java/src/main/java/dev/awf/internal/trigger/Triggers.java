package dev.awf.internal.trigger;

import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.model.Trigger;
import dev.awf.internal.run.Engine;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the triggers of one engine's workflows armed, as their files change. Safe for any thread. */
public final class Triggers {
    private static final long TICK_MILLIS = 100;
    private static final long SURVEY_MILLIS = 1000;
    private static final long SWEEP_MILLIS = 60_000;

    /** A tick that is younger may be about to get its run. */
    private static final Duration SWEPT_AFTER = Duration.ofHours(1);

    private final Engine engine;
    private final Clock clock;
    private final boolean takesOver;
    private final Consumer<String> warn;
    private final Survey survey = new Survey();
    private final ScheduledThreadPoolExecutor timer = Threads.timer("awf-triggers");

    /** Held while ticks fire, which can wait for the storage. Requests do not take it. */
    private final Object firing = new Object();

    private Map<String, Ticker> tickers = Map.of();
    private boolean stopped;
    private String lastFailure = "";
    private List<String> warned = List.of();
    private volatile List<Declared> declared = List.of();
    private volatile Map<String, Receiver> receivers = Map.of();

    /**
     * Arms the webhooks and withholds their secrets at once, so make it before any run starts.
     *
     * @param takesOver whether a schedule continues its own runs that another process has left unfinished
     */
    public Triggers(Engine engine, Clock clock, boolean takesOver, Consumer<String> warn) {
        this.engine = engine;
        this.clock = clock;
        this.takesOver = takesOver;
        this.warn = warn;
        refresh();
    }

    /** From now on schedules fire and edits are noticed, until {@link #stop} or the engine's close. */
    public void start() {
        if (engine.elsewhere() instanceof Timetable timetable) {
            repeat(() -> timetable.keep(declared, engine, warn), 0, SURVEY_MILLIS);
        } else {
            repeat(this::fireDue, 0, TICK_MILLIS);
            repeat(this::sweep, SWEEP_MILLIS, SWEEP_MILLIS);
        }
        repeat(this::refresh, SURVEY_MILLIS, SURVEY_MILLIS);
    }

    /** Once this returns, no schedule fires. */
    public void stop() {
        synchronized (firing) {
            stopped = true;
            timer.shutdown();
        }
    }

    /** Null if no valid workflow has a webhook of this name. */
    public @Nullable Receiver receiver(String name) {
        return receivers.get(name);
    }

    /** Looks for edits, and gives the triggers that there are now. */
    public synchronized List<Declared> refresh() {
        Survey.Found found = survey.take(engine.loader());
        if (!found.secretVariables().isEmpty()) {
            engine.withhold(found.secretVariables());
        }
        Map<String, List<Declared>> claims = new LinkedHashMap<>();
        for (Declared each : found.triggers()) {
            if (each.trigger() instanceof Trigger.Webhook hook) {
                claims.computeIfAbsent(hook.name(), name -> new ArrayList<>()).add(each);
            }
        }
        List<String> warnings = new ArrayList<>(found.warnings());
        Map<String, Receiver> armed = new HashMap<>();
        claims.forEach((name, same) -> {
            Receiver receiver = new Receiver(engine, same);
            armed.put(name, receiver);
            if (!receiver.fault().isEmpty()) {
                warnings.add("the webhook '" + name + "' takes no deliveries: " + receiver.fault());
            }
        });
        warnings.stream().filter(warning -> !warned.contains(warning)).forEach(warn);
        warned = warnings;
        receivers = armed;
        declared = found.triggers();
        return found.triggers();
    }

    /** Deals with the ticks that have come by the clock's time. */
    public void fireDue() {
        synchronized (firing) {
            if (stopped) {
                return;
            }
            Map<String, Ticker> current = new LinkedHashMap<>();
            for (Declared each : declared) {
                if (each.trigger() instanceof Trigger.Cron) {
                    Ticker ticker = tickers.get(each.key());
                    ticker = ticker != null ? ticker : new Ticker(engine, each, takesOver, warn);
                    ticker.update(each);
                    current.put(each.key(), ticker);
                }
            }
            tickers = current;
            Instant now = clock.instant();
            current.values().forEach(ticker -> ticker.advance(now));
        }
    }

    private void sweep() {
        if (declared.stream().anyMatch(each -> each.trigger() instanceof Trigger.Cron)) {
            engine.ticks()
                    .sweep(
                            clock.instant().minus(SWEPT_AFTER),
                            id -> engine.runs().findExactly(id) != null);
        }
    }

    /** Work that throws would never be repeated, and nobody would hear of it. */
    private void repeat(Runnable work, long firstMillis, long everyMillis) {
        Runnable guarded = () -> {
            try {
                if (engine.isClosed()) {
                    stop();
                } else {
                    work.run();
                }
            } catch (RuntimeException e) {
                String failure = "the triggers could not be looked after: " + e.getMessage();
                if (!engine.isClosed() && !failure.equals(lastFailure)) {
                    lastFailure = failure;
                    warn.accept(failure);
                }
            }
        };
        var unused = timer.scheduleWithFixedDelay(guarded, firstMillis, everyMillis, TimeUnit.MILLISECONDS);
    }
}
