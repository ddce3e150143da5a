package dev.awf.internal.loading.load;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.language.cron.Schedule;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.language.schema.SchemaReader;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads a workflow's {@code triggers}, leaving out those that are wrong. */
final class TriggerReader {
    private static final String OWNER = "the trigger";

    private final Problems problems;
    private final Set<String> hookNames = new HashSet<>();

    TriggerReader(Problems problems) {
        this.problems = problems;
    }

    List<Trigger> read(Node written) {
        List<Trigger> triggers = new ArrayList<>();
        for (Node item : written instanceof Node.Sequence list ? list.items() : List.of(written)) {
            if (item instanceof Node.Mapping map) {
                Trigger trigger = read(map);
                if (trigger != null) {
                    triggers.add(trigger);
                }
            } else {
                invalid(item.position(), "a trigger must be a map, not " + item.kind(), "write - cron: \"0 6 * * *\"");
            }
        }
        return List.copyOf(triggers);
    }

    private @Nullable Trigger read(Node.Mapping map) {
        Settings settings = new SchemaReader(OWNER, problems).strict(true).read(map, Grammar.TRIGGER, map.position());
        settings.requireOneOf(Trigger.CRON, Trigger.WEBHOOK, OWNER, problems);
        if (settings.has(Trigger.CRON) == settings.has(Trigger.WEBHOOK)) {
            return null;
        }
        String type = settings.has(Trigger.CRON) ? Trigger.CRON : Trigger.WEBHOOK;
        List<String> foreign = type.equals(Trigger.CRON)
                ? List.of("secret_env", "signature", "events", "when", "signal", "key")
                : List.of("timezone", "overlap", "catch_up");
        for (String key : foreign) {
            if (settings.has(key)) {
                invalid(settings.position(key), "a " + type + " trigger takes no '" + key + "'", "remove it");
            }
        }
        String text = settings.get(type, String.class);
        return text == null ? null : type.equals(Trigger.CRON) ? cron(text, settings) : webhook(text, settings);
    }

    private @Nullable Trigger cron(String text, Settings settings) {
        Position at = settings.position(Trigger.CRON);
        ZoneId zone = zone(settings);
        Schedule schedule;
        try {
            schedule = Schedule.parse(text, zone);
        } catch (SyntaxException e) {
            invalid(at.within(text, e.offset()), "bad schedule '" + text + "': " + e.getMessage(), e.hint());
            return null;
        }
        if (schedule.next(Instant.now()) == null) {
            invalid(at, "the schedule '" + text + "' can never fire", "check its day and month");
            return null;
        }
        return new Trigger.Cron(
                text,
                zone,
                schedule,
                inputs(settings, Node.class),
                settings.group("inputs").keyPositions(),
                settings.choice("overlap", Trigger.Overlap.SKIP),
                settings.flag("catch_up"),
                at);
    }

    private ZoneId zone(Settings settings) {
        String name = settings.get("timezone", String.class, "UTC");
        if (name.equals("UTC") || ZoneId.getAvailableZoneIds().contains(name)) {
            return ZoneId.of(name);
        }
        String nearest = Suggestions.didYouMean(name, new TreeSet<>(ZoneId.getAvailableZoneIds()));
        invalid(
                settings.position("timezone"),
                "unknown time zone '" + name + "'",
                nearest.isEmpty() ? "write an IANA name, such as Europe/Oslo" : nearest);
        return ZoneId.of("UTC");
    }

    private Trigger webhook(String name, Settings settings) {
        Position at = settings.position(Trigger.WEBHOOK);
        if (!name.matches("\\w[\\w.-]*")) {
            invalid(at, "a webhook cannot be called '" + name + "'", "use letters, digits, '_', '-' and '.'");
        } else if (!hookNames.add(name)) {
            invalid(at, "the webhook '" + name + "' is declared twice", "rename one");
        }
        String variable = settings.get("secret_env", String.class);
        if (!settings.has("secret_env")) {
            problems.error(
                    ErrorCode.MISSING_FIELD,
                    at,
                    "the webhook '" + name + "' needs 'secret_env'",
                    "name the variable that holds the secret which deliveries are signed with");
        } else if (variable != null && !Values.isVariableName(variable)) {
            invalid(
                    settings.position("secret_env"),
                    "'secret_env' must be the name of a variable",
                    "write such as PUSH_SECRET, with no $, and keep the secret out of the file");
        }
        List<String> events = settings.list("events", String.class);
        if (settings.has("events") && events.isEmpty()) {
            invalid(settings.position("events"), "'events' names no event", "leave it out to take all");
        }
        return new Trigger.Webhook(
                name,
                settings.text("secret_env"),
                settings.choice("signature", Trigger.Signature.GITHUB),
                events,
                settings.has("inputs") ? inputs(settings, TemplatedValue.class) : null,
                settings.group("inputs").keyPositions(),
                when(settings),
                signal(name, settings),
                at);
    }

    private @Nullable Expression when(Settings settings) {
        Condition when = settings.get("when", Condition.class);
        if (when == null) {
            return null;
        }
        if (when.parts().get(0) instanceof Expression expression) {
            return expression;
        }
        invalid(
                settings.position("when"),
                "a webhook's 'when' must be an expression",
                "write it without braces, as body.action == 'opened'");
        return null;
    }

    private Trigger.@Nullable SignalTarget signal(String hook, Settings settings) {
        if (settings.has("signal") != settings.has("key")) {
            String given = settings.has("signal") ? "signal" : "key";
            problems.error(
                    ErrorCode.MISSING_FIELD,
                    settings.position(given),
                    "the webhook '" + hook + "' has '" + given + "', and so needs '"
                            + (settings.has("signal") ? "key" : "signal") + "'",
                    "the body goes as 'signal' to the run that holds the concurrency key 'key'");
        }
        String name = settings.get("signal", String.class);
        if (name == null) {
            return null;
        }
        if (!Signal.isName(name) || name.contains("{{")) {
            invalid(
                    settings.position("signal"),
                    "a webhook's 'signal' must be a name, not " + Values.describe(name),
                    name.contains("{{")
                            ? "it is not a template; declare a webhook for each signal"
                            : Signal.nameRule());
        }
        if (settings.has("inputs")) {
            invalid(
                    settings.position("inputs"),
                    "a webhook with 'signal' starts no run, so takes no 'inputs'",
                    "remove it");
        }
        return new Trigger.SignalTarget(
                name, settings.get("key", Template.class, Template.literal("", settings.position("key"))));
    }

    private static <T> Map<String, T> inputs(Settings trigger, Class<T> type) {
        Settings written = trigger.group("inputs");
        Map<String, T> inputs = new LinkedHashMap<>();
        for (String name : written.keys()) {
            T value = written.get(name, type);
            if (value != null) {
                inputs.put(name, value);
            }
        }
        return inputs;
    }

    private void invalid(Position at, String message, String hint) {
        problems.error(ErrorCode.INVALID_VALUE, at, message, hint);
    }
}
