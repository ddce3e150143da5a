package dev.awf.internal.load;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.expr.Arithmetic;
import dev.awf.internal.expr.Condition;
import dev.awf.internal.model.Action;
import dev.awf.internal.schema.Dynamic;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.StateRef;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Problems;
import dev.awf.internal.template.Template;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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
            case "call_workflow" -> call();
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
        Dynamic items = settings.get("items", Dynamic.class);
        if (items != null && items.node() instanceof Node.Mapping) {
            String message = "'items' of " + owner + " must be a list or a template, not a map";
            problems.error(ErrorCode.INVALID_VALUE, settings.position("items"), message, "");
        }
        Arithmetic limit = settings.get("max_iterations", Arithmetic.class);
        return new Action.Loop(
                settings.list("body", StateRef.class),
                items,
                settings.get(settings.has("until") ? "until" : "while", Condition.class),
                settings.has("until"),
                limit == null || limit.template().text().strip().equals("0") ? null : limit,
                settings.get("break_when", Condition.class));
    }

    private Action call() {
        Map<String, Dynamic> inputs = new LinkedHashMap<>();
        Settings given = settings.group("inputs");
        given.keys().forEach(name -> inputs.put(name, requireNonNull(given.get(name, Dynamic.class))));
        Map<String, String> outputs = new LinkedHashMap<>();
        Settings renamed = settings.group("outputs");
        renamed.keys().forEach(name -> outputs.put(name, renamed.text(name)));
        Template absent = Template.literal("", settings.position("workflow"));
        return new Action.Call(settings.get("workflow", Template.class, absent), inputs, outputs);
    }

    private void requireSome(String key) {
        if (settings.has(key) && settings.list(key, Object.class).isEmpty()) {
            String message = "'" + key + "' of " + owner + " must list at least one state";
            problems.error(ErrorCode.INVALID_VALUE, settings.position(key), message, "");
        }
    }
}
