package dev.awf.internal.loading.load;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.CountExpression;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Workspace;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes one state's {@link Action} from its settings. */
record ActionReader(StateReader states, String owner, Settings settings, Problems problems) {
    Action read(String type) {
        return switch (type) {
            case "terminal" ->
                new Action.Terminal(
                        !settings.text("status").equals("failure"),
                        settings.template("message"),
                        settings.template("result"));
            case "parallel" -> parallel();
            case "for_each", "while" -> loop();
            case "map" -> map();
            case "group" -> group();
            case "call_workflow" -> call();
            case "wait" -> waiting();
            default -> new Action.Task(type, settings);
        };
    }

    private Action parallel() {
        settings.requireOneOf("parallel", "steps", owner, problems);
        requireSome("parallel");
        requireSome("steps");
        List<StateRef> branches = settings.list("parallel", StateRef.class);
        for (Node node : settings.list("steps", Node.class)) {
            StateRef branch = states.readBranch(node, owner);
            if (branch != null) {
                branches.add(branch);
            }
        }
        return new Action.Parallel(
                branches,
                settings.choice("strategy", Action.Strategy.ALL_SUCCEED),
                settings.integer("max_concurrent", 0));
    }

    private Action loop() {
        settings.refuseBoth("while", "until", owner, problems);
        requireSome("body");
        TemplatedValue items = items();
        CountExpression limit = settings.get("max_iterations", CountExpression.class);
        return new Action.Loop(
                settings.list("body", StateRef.class),
                items,
                settings.get(settings.has("until") ? "until" : "while", Condition.class),
                settings.has("until"),
                limit == null || limit.template().text().strip().equals("0") ? null : limit,
                settings.get("break_when", Condition.class));
    }

    private @Nullable TemplatedValue items() {
        TemplatedValue items = settings.get("items", TemplatedValue.class);
        if (items != null && items.node() instanceof Node.Mapping) {
            String message = "'items' of " + owner + " must be a list or a template, not a map";
            problems.error(ErrorCode.INVALID_VALUE, settings.position("items"), message, "");
        }
        return items;
    }

    private Action map() {
        requireSome("body");
        TemplatedValue items = items();
        return new Action.ItemMap(
                settings.list("body", StateRef.class),
                items == null ? TemplatedValue.under(settings, "items") : items,
                settings.get("max_concurrent", CountExpression.class),
                settings.choice("strategy", Action.Strategy.ALL_SUCCEED),
                settings.integer("max_failures", 0),
                settings.template("result"),
                Workspace.of(settings));
    }

    private Action group() {
        requireSome("body");
        return new Action.Group(
                settings.list("body", StateRef.class),
                settings.list("finally", StateRef.class),
                Workspace.of(settings));
    }

    private Action call() {
        Map<String, TemplatedValue> inputs = new LinkedHashMap<>();
        Settings given = settings.group("inputs");
        given.keys().forEach(name -> inputs.put(name, requireNonNull(given.get(name, TemplatedValue.class))));
        Map<String, String> outputs = new LinkedHashMap<>();
        Settings renamed = settings.group("outputs");
        renamed.keys().forEach(name -> outputs.put(name, renamed.text(name)));
        Template absent = Template.literal("", settings.position("workflow"));
        return new Action.Call(
                settings.get("workflow", Template.class, absent),
                inputs,
                given.keyPositions(),
                outputs,
                Workspace.of(settings));
    }

    private Action waiting() {
        List<String> given =
                Stream.of("for", "until", "signal").filter(settings::has).toList();
        if (given.isEmpty()) {
            String message = owner + " needs 'for', 'until' or 'signal'";
            problems.error(ErrorCode.MISSING_FIELD, settings.position("for"), message, "");
        } else if (given.size() > 1) {
            String message = owner + " has both '" + given.get(0) + "' and '" + given.get(1) + "'";
            String hint = given.contains("signal") ? "keep one; 'timeout' limits a wait for a signal" : "keep one";
            problems.error(ErrorCode.INVALID_VALUE, settings.position(given.get(1)), message, hint);
        }
        Template until = settings.template("until");
        if (until != null && until.isLiteral() && Action.Wait.moment(until.text()) == null) {
            String message = "'until' of " + owner + " must be a time, not " + Values.describe(until.text());
            problems.error(ErrorCode.INVALID_VALUE, until.position(), message, Action.Wait.MOMENT_HINT);
        }
        Template signal = settings.template("signal");
        if (signal != null && signal.isLiteral() && !Signal.isName(signal.text())) {
            String message = "'signal' of " + owner + " must be a name, not " + Values.describe(signal.text());
            problems.error(ErrorCode.INVALID_VALUE, signal.position(), message, Signal.nameRule());
        }
        return new Action.Wait(settings.template("for"), until, signal, settings.template("timeout"));
    }

    private void requireSome(String key) {
        if (settings.has(key) && settings.list(key, Object.class).isEmpty()) {
            String message = "'" + key + "' of " + owner + " must list at least one state";
            problems.error(ErrorCode.INVALID_VALUE, settings.position(key), message, "");
        }
    }
}
