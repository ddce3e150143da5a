package dev.awf.internal.language.model;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.language.cron.Schedule;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A schedule or webhook that starts or signals runs while a server is up. */
public sealed interface Trigger {
    String CRON = "cron";
    String WEBHOOK = "webhook";

    /** The kind of trigger, which its runs also record as their trigger and their user. */
    String type();

    Position position();

    /** The policy for a tick that comes while an earlier run of the same trigger is unfinished. */
    enum Overlap {
        SKIP,
        QUEUE,
        ALLOW
    }

    /**
     * A schedule.
     *
     * @param text the schedule as written
     * @param inputs plain data, as in a file of inputs
     */
    record Cron(
            String text,
            ZoneId zone,
            Schedule schedule,
            Map<String, Node> inputs,
            Map<String, Position> inputKeys,
            Overlap overlap,
            boolean catchUp,
            Position position)
            implements Trigger {
        @Override
        public String type() {
            return CRON;
        }
    }

    /** Whose way of signing a webhook takes. */
    enum Signature {
        GITHUB,
        GITLAB,
        BITBUCKET,
        STRIPE,
        SLACK,
        STANDARD
    }

    /** The signal that a delivery's body becomes, for the run that holds the concurrency key {@code key}. */
    record SignalTarget(String name, Template key) {}

    /**
     * An address for signed deliveries.
     *
     * @param events the events that start a run; empty for all
     * @param inputs null if the body's own fields are to fill the inputs
     * @param when null if every delivery is wanted
     * @param signal null if a delivery starts a run
     */
    record Webhook(
            String name,
            String secretEnv,
            Signature signature,
            List<String> events,
            @Nullable Map<String, TemplatedValue> inputs,
            Map<String, Position> inputKeys,
            @Nullable Expression when,
            @Nullable SignalTarget signal,
            Position position)
            implements Trigger {
        @Override
        public String type() {
            return WEBHOOK;
        }

        public String path() {
            return "/api/hooks/" + name;
        }
    }
}
