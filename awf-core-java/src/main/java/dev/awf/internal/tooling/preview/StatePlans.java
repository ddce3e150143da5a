package dev.awf.internal.tooling.preview;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Durations;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.CountExpression;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.Retry;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.Workspace;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.steps.agent.AgentStep;
import dev.awf.internal.steps.shell.ShellStep;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes the entry of each state in the plan of a {@link DryRun}. */
final class StatePlans {
    private final PlanText text;
    private final AgentStep agents;

    StatePlans(PlanText text, Registry registry) {
        this.text = text;
        agents = (AgentStep) requireNonNull(registry.type("agent"));
    }

    Object of(State state, boolean isInItemOrGroup) {
        Settings keys = state.action() instanceof Action.Task task ? task.settings() : Settings.empty(state.position());
        Action.Parallel parallel = state.action() instanceof Action.Parallel own ? own : null;
        Action.Wait wait = state.action() instanceof Action.Wait own ? own : null;
        Template limit = keys.has("timeout") ? keys.template("timeout") : state.timeout();
        Duration timeout = Durations.parse(text.shown(wait == null ? limit : wait.timeout()));
        return new DocBuilder()
                .put("Name", state.name())
                .put("Type", state.type().equals(Hook.STEP_TYPE) ? "command" : state.type())
                .put("Description", state.description())
                .put("Command", ShellStep.commandLine(keys, text::shown))
                .put("ScriptFile", text.shown(keys.template("script_file")))
                .put("Dir", text.shown(keys.template("dir")))
                .put("Timeout", timeout == null ? 0 : timeout.toSeconds())
                .put("ContinueOnError", state.routes().continueOnError())
                .put(
                        "Status",
                        state.action() instanceof Action.Terminal end ? (end.success() ? "success" : "failure") : "")
                .put("Branches", parallel == null ? null : names(state.members()))
                .put(
                        "Strategy",
                        parallel == null ? "" : parallel.strategy().name().toLowerCase(Locale.ROOT))
                .put("MaxConcurrent", parallel == null ? 0 : parallel.maxConcurrent())
                .put("Transitions", transitions(state.routes()))
                .put(
                        "Hooks",
                        new DocBuilder()
                                .put("Pre", hooks(state.pre()))
                                .put("Post", hooks(state.post()))
                                .build())
                .put("Capture", keys.has("capture") ? capture(keys.group("capture")) : null)
                .put("Retry", state.retry().equals(Retry.NONE) ? null : retry(state.retry()))
                .put("Loop", state.action() instanceof Action.Loop loop ? loop(state, loop) : null)
                .putIfAny("Map", state.action() instanceof Action.ItemMap map ? map(map) : null)
                .putIfAny("Group", state.action() instanceof Action.Group group ? group(group) : null)
                .putIfAny("Workspace", workspace(state.action().workspace()))
                .putIfAny("Sandbox", sandbox(state.sandbox()))
                .putIfAny("InItemOrGroup", isInItemOrGroup)
                .put("Agent", state.type().equals("agent") ? agent(keys, timeout) : null)
                .putIfAny("Message", state.type().equals("approval") ? text.shown(keys.template("message")) : null)
                .putIfAny("Operation", keys.text("operation"))
                .putIfAny("Workflow", state.action() instanceof Action.Call call ? text.shown(call.workflow()) : null)
                .putIfAny("Wait", wait == null ? null : waiting(wait))
                .putIfAny(
                        "Compensate",
                        state.compensate() == null ? null : state.compensate().name())
                .build();
    }

    private Object map(Action.ItemMap map) {
        CountExpression cap = map.maxConcurrent();
        String written = cap == null ? "" : text.shown(cap.template());
        return new DocBuilder()
                .put("Items", Values.text(text.shown(map.items())))
                .put("Body", names(map.body()))
                .put(
                        "MaxConcurrent",
                        cap == null
                                ? Action.ItemMap.DEFAULT_CONCURRENCY
                                : Objects.<Object>requireNonNullElse(cap.evaluate(written), written))
                .put("Strategy", map.strategy().name().toLowerCase(Locale.ROOT))
                .putIfAny("MaxFailures", map.maxFailures() == 0 ? null : map.maxFailures())
                .putIfAny("Result", text.shown(map.result()))
                .build();
    }

    private static Object group(Action.Group group) {
        return new DocBuilder()
                .put("Body", names(group.body()))
                .putIfAny("Finally", names(group.finalStates()))
                .build();
    }

    @Nullable
    Object workspace(@Nullable Workspace workspace) {
        return workspace == null
                ? null
                : new DocBuilder()
                        .put("Type", "worktree")
                        .putIfAny("Ref", text.shown(workspace.ref()))
                        .putIfAny("Branch", text.shown(workspace.branch()))
                        .putIfAny("Copy", workspace.copy())
                        .putIfAny("Commit", text.shown(workspace.commit()))
                        .build();
    }

    static @Nullable Object sandbox(@Nullable SandboxPolicy policy) {
        return policy == null
                ? null
                : new DocBuilder()
                        .put("Type", policy.confines() ? "on" : "off")
                        .putIfAny("Read", policy.read())
                        .putIfAny("Write", policy.write())
                        .putIfAny("Env", policy.env())
                        .putIfAny("Network", policy.anyHost() ? true : policy.hosts())
                        .putIfAny("Wrapper", policy.wrapper())
                        .build();
    }

    private Object waiting(Action.Wait wait) {
        return new DocBuilder()
                .putIfAny("For", text.shown(wait.duration()))
                .putIfAny("Until", text.shown(wait.until()))
                .putIfAny("Signal", text.shown(wait.signal()))
                .build();
    }

    private static List<String> names(List<StateRef> states) {
        return states.stream().map(StateRef::name).toList();
    }

    private static List<Object> transitions(Routes routes) {
        List<Object> all = new ArrayList<>();
        for (Routes.Transition each : routes.transitions()) {
            all.add(transition(
                    each.target().name(), written(each.when()), each.when() == null ? "default" : "conditional"));
        }
        routes.verdicts()
                .forEach((verdict, target) -> all.add(transition(target.name(), "verdict " + verdict, "conditional")));
        if (routes.onSuccess() != null) {
            all.add(transition(routes.onSuccess().name(), "", "success"));
        }
        if (routes.onFailure() != null || routes.stop() != null) {
            all.add(transition(
                    routes.onFailure() == null ? "" : routes.onFailure().name(), "", "failure"));
        }
        return all;
    }

    private static Object transition(String target, String condition, String type) {
        return new DocBuilder()
                .put("Target", target)
                .put("Condition", condition)
                .put("Type", type)
                .build();
    }

    private static String written(@Nullable Condition condition) {
        return condition == null
                ? ""
                : condition.parts().stream()
                        .map(Object::toString)
                        .collect(Collectors.joining(
                                condition instanceof Condition.Comparison rule ? " " + rule.operator() + " " : ""));
    }

    private List<Object> hooks(List<Hook> hooks) {
        List<Object> actions = new ArrayList<>();
        for (Hook hook : hooks) {
            for (String type : List.of("log", "command")) {
                if (hook.settings().has(type)) {
                    actions.add(new DocBuilder()
                            .put("Type", type)
                            .put("Content", text.shown(hook.settings().template(type)))
                            .build());
                }
            }
        }
        return actions;
    }

    private static Object capture(Settings capture) {
        Long size = capture.get("max_size", Long.class);
        return new DocBuilder()
                .put("Stdout", capture.text("stdout"))
                .put("Stderr", capture.text("stderr"))
                .put("MaxSize", size == null ? "" : size + "B")
                .build();
    }

    private static Object retry(Retry retry) {
        return new DocBuilder()
                .put("MaxAttempts", retry.maxAttempts())
                .put("InitialDelayMs", retry.initialDelay().toMillis())
                .put("MaxDelayMs", retry.maxDelay().toMillis())
                .put("Backoff", retry.backoff().name().toLowerCase(Locale.ROOT))
                .put("Multiplier", Num.of(BigDecimal.valueOf(retry.multiplier())))
                .put("Jitter", Num.of(BigDecimal.valueOf(retry.jitter())))
                .put("RetryableExitCodes", retry.exitCodes())
                .build();
    }

    private Object loop(State state, Action.Loop loop) {
        String limit = loop.maxIterations() == null
                ? "0"
                : text.shown(loop.maxIterations().template());
        BigInteger rounds = loop.maxIterations() == null
                ? BigInteger.ZERO
                : loop.maxIterations().evaluate(limit);
        return new DocBuilder()
                .put("Type", state.type())
                .put("Items", loop.items() == null ? "" : Values.text(text.shown(loop.items())))
                .put("Condition", loop.until() ? "not (" + written(loop.condition()) + ")" : written(loop.condition()))
                .put("Body", names(loop.body()))
                .put("MaxIterations", requireNonNullElse(rounds, BigInteger.ZERO))
                .put("BreakCondition", written(loop.breakWhen()))
                .put(
                        "OnComplete",
                        state.routes().onSuccess() == null
                                ? ""
                                : state.routes().onSuccess().name())
                .build();
    }

    private Object agent(Settings keys, @Nullable Duration timeout) {
        TemplatedValue options = keys.get("options", TemplatedValue.class);
        Map<String, @Nullable Object> shownOptions =
                new LinkedHashMap<>(Values.map(options == null ? null : text.shown(options)));
        shownOptions.replaceAll((name, value) -> Secrets.isSecretName(name) ? Secrets.MASK : value);
        String provider = text.shown(keys.template("provider"));
        return new DocBuilder()
                .put("Provider", provider)
                .put(
                        "ResolvedPrompt",
                        keys.has("prompt_file")
                                ? text.promptFrom(text.shown(keys.template("prompt_file")))
                                : text.shown(keys.template("prompt")))
                .put("CLICommand", agents.program(provider))
                .put("Options", shownOptions)
                .put("Timeout", timeout == null ? 0 : timeout.toSeconds())
                .put("OutputFormat", keys.text("output_format"))
                .build();
    }
}
