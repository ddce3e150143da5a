package dev.awf.internal.runtime.trigger;

import dev.awf.internal.base.concurrent.Timer;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.CronScheduler;
import dev.awf.internal.runtime.DeclaredTrigger;
import dev.awf.internal.runtime.RunService;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the triggers of one service's workflows armed, as their files change. Safe for any thread. */
public final class Triggers {
    private static final Duration SCAN_PERIOD = Duration.ofSeconds(1);
    private static final Duration STUCK = Duration.ofSeconds(30);

    private final RunService service;
    private final Clock clock;
    private final CronScheduler cron;
    private final Consumer<String> warn;
    private final TriggerScanner scanner = new TriggerScanner();
    private final Timer timer = new Timer("awf-triggers");

    /** Held while ticks fire, which can wait for the storage. Requests do not take it. */
    private final Object firing = new Object();

    private volatile Timer.@Nullable Task schedules;
    private boolean stopped;
    private List<String> warned = List.of();
    private volatile List<DeclaredTrigger> declared = List.of();
    private volatile Map<String, WebhookReceiver> receivers = Map.of();

    /**
     * Arms the webhooks and withholds their secrets at once, so make it before any run starts.
     *
     * @param takesOver whether a schedule continues its own runs that another process has left unfinished
     */
    public Triggers(RunService service, Clock clock, boolean takesOver, Consumer<String> warn) {
        this.service = service;
        this.clock = clock;
        cron = service.cronScheduler(new CronScheduler.Options(clock, takesOver, warn));
        this.warn = warn;
        refresh();
    }

    /** From now on schedules fire and edits are noticed, until {@link #stop} or the service's close. */
    public void start() {
        schedules = repeat(this::fireDue, Duration.ZERO, cron.period());
        repeat(this::refresh, SCAN_PERIOD, SCAN_PERIOD);
    }

    /** Why schedules are not firing; empty if they are. */
    public String trouble() {
        Timer.Task task = schedules;
        String trouble = cron.trouble();
        return trouble.isEmpty() && task != null ? task.trouble(STUCK) : trouble;
    }

    /** Once this returns, no schedule fires. */
    public void stop() {
        synchronized (firing) {
            stopped = true;
            timer.close();
        }
    }

    /** Null if no valid workflow has a webhook of this name. */
    public @Nullable WebhookReceiver receiver(String name) {
        return receivers.get(name);
    }

    /** Looks for edits, and gives the triggers that there are now. */
    public synchronized List<DeclaredTrigger> refresh() {
        Loader loader = service.loader();
        TriggerScanner.Found found = scanner.take(
                loader,
                service.runs().journal().projectName(loader.catalog().dirs().workingDir()));
        if (!found.secretVariables().isEmpty()) {
            service.withhold(found.secretVariables());
        }
        Map<String, List<DeclaredTrigger>> claims = new LinkedHashMap<>();
        for (DeclaredTrigger each : found.triggers()) {
            if (each.trigger() instanceof Trigger.Webhook hook) {
                claims.computeIfAbsent(hook.name(), name -> new ArrayList<>()).add(each);
            }
        }
        List<String> warnings = new ArrayList<>(found.warnings());
        Map<String, WebhookReceiver> armed = new HashMap<>();
        claims.forEach((name, same) -> {
            WebhookReceiver receiver = new WebhookReceiver(service, same, clock);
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
            if (!stopped) {
                cron.update(declared);
            }
        }
    }

    private Timer.Task repeat(Runnable work, Duration first, Duration pause) {
        Runnable round = () -> {
            if (service.isClosed()) {
                stop();
            } else {
                work.run();
            }
        };
        return timer.every(first, pause, round, failure -> {
            if (!service.isClosed()) {
                warn.accept("the triggers could not be looked after: " + CodedException.describe(failure));
            }
        });
    }
}
