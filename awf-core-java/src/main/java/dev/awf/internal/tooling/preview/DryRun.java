package dev.awf.internal.tooling.preview;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.input.Input;
import dev.awf.input.InputValidationException;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Durations;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.CountExpression;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.Retry;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.model.Workspace;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.loading.validate.StaticContext;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.MaskedInputs;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.MarkedSecrets;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.steps.agent.AgentStep;
import dev.awf.internal.steps.shell.ShellStep;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Computes the plan of a run without running anything. The plan's keys are those that the Go AWF prints. */
public final class DryRun {
    private static final Pattern ACTION = Pattern.compile("(?s)\\{\\{.*?}}");

    private final WorkflowModel workflow;
    private final AgentStep agents;
    private final WorkflowFiles files;
    private final Secrets secrets = new Secrets();
    private final Scope scope;
    private final Map<String, @Nullable Object> inputs = new LinkedHashMap<>();

    /**
     * Checks the inputs as a run does.
     *
     * @throws InputValidationException if they are refused
     */
    public DryRun(WorkflowModel workflow, RunRequest request, Directories dirs, Registry registry) {
        agents = (AgentStep) requireNonNull(registry.type("agent"));
        this.workflow = workflow;
        files = new WorkflowFiles(dirs, workflow.origin());
        GivenInputs given = request.given().completed(workflow, registry, dirs.workingDir(), request.asker());
        RunInputs checked = given.forStart(workflow, dirs.workingDir());
        MarkedSecrets marked = new MarkedSecrets(workflow, registry);
        List<String> hidden = new ArrayList<>(checked.withheld());
        checked.values().keySet().stream().filter(marked::hasInput).forEach(hidden::add);
        new RunInputs(checked.values(), hidden).addTo(secrets, marked, dirs.environment());
        Map<String, @Nullable Object> values = MaskedInputs.of(checked.values(), hidden, secrets::mask);
        scope = new StaticContext(files, values);
        for (Input input : workflow.inputs()) {
            inputs.put(
                    input.name(),
                    new DocBuilder()
                            .put("Name", input.name())
                            .put("Value", values.putIfAbsent(input.name(), ""))
                            .put(
                                    "Default",
                                    !given.has(input.name())
                                            && input.defaultValue().isPresent())
                            .put("Required", input.isRequired())
                            .build());
        }
    }

    /** Every state that can be reached, the initial one first and clean-up last. */
    public Map<String, @Nullable Object> plan() {
        StateGraph graph = new StateGraph(workflow);
        Set<String> reachable = new LinkedHashSet<>();
        for (String name : graph.topLevel()) {
            reachable.add(name);
            reachable.addAll(graph.contents(name));
        }
        reachable.addAll(graph.cleanUp());
        Set<String> confined = graph.confined();
        Map<String, String> labels = new LinkedHashMap<>();
        workflow.labels().forEach((name, value) -> labels.put(name, shown(value)));
        return new DocBuilder()
                .put("WorkflowName", workflow.name())
                .put("Description", workflow.description())
                .put("Inputs", inputs)
                .putIfAny("Labels", labels.isEmpty() ? null : labels)
                .putIfAny("Concurrency", concurrency())
                .putIfAny("Workspace", workspace(workflow.workspace()))
                .putIfAny("Sandbox", sandbox(SandboxPolicy.of(workflow.settings())))
                .putIfAny("Budget", budget())
                .putIfAny("Finally", graph.finalStates().isEmpty() ? null : graph.finalStates())
                .put(
                        "Steps",
                        reachable.stream()
                                .map(name -> step(workflow.state(name), confined.contains(name)))
                                .toList())
                .build();
    }

    private @Nullable Object concurrency() {
        Concurrency concurrency = workflow.concurrency();
        return concurrency == null
                ? null
                : new DocBuilder()
                        .put("Key", shown(concurrency.key()))
                        .put("OnConflict", concurrency.onConflict().name().toLowerCase(Locale.ROOT))
                        .build();
    }

    private Object step(State state, boolean isConfined) {
        Settings keys = state.action() instanceof Action.Task task ? task.settings() : Settings.empty(state.position());
        Action.Parallel parallel = state.action() instanceof Action.Parallel own ? own : null;
        Action.Wait wait = state.action() instanceof Action.Wait own ? own : null;
        Template limit = keys.has("timeout") ? keys.template("timeout") : state.timeout();
        Duration timeout = Durations.parse(shown(wait == null ? limit : wait.timeout()));
        return new DocBuilder()
                .put("Name", state.name())
                .put("Type", state.type().equals(Hook.STEP_TYPE) ? "command" : state.type())
                .put("Description", state.description())
                .put("Command", ShellStep.commandLine(keys, this::shown))
                .put("ScriptFile", shown(keys.template("script_file")))
                .put("Dir", shown(keys.template("dir")))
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
                .putIfAny("InItemOrGroup", isConfined)
                .put("Agent", state.type().equals("agent") ? agent(keys, timeout) : null)
                .putIfAny("Message", state.type().equals("approval") ? shown(keys.template("message")) : null)
                .putIfAny("Operation", keys.text("operation"))
                .putIfAny("Workflow", state.action() instanceof Action.Call call ? shown(call.workflow()) : null)
                .putIfAny("Wait", wait == null ? null : waiting(wait))
                .putIfAny(
                        "Compensate",
                        state.compensate() == null ? null : state.compensate().name())
                .build();
    }

    private Object map(Action.ItemMap map) {
        CountExpression cap = map.maxConcurrent();
        String written = cap == null ? "" : shown(cap.template());
        return new DocBuilder()
                .put("Items", Values.text(shown(map.items())))
                .put("Body", names(map.body()))
                .put(
                        "MaxConcurrent",
                        cap == null
                                ? Action.ItemMap.DEFAULT_CONCURRENCY
                                : Objects.<Object>requireNonNullElse(cap.evaluate(written), written))
                .put("Strategy", map.strategy().name().toLowerCase(Locale.ROOT))
                .putIfAny("MaxFailures", map.maxFailures() == 0 ? null : map.maxFailures())
                .putIfAny("Result", shown(map.result()))
                .build();
    }

    private static Object group(Action.Group group) {
        return new DocBuilder()
                .put("Body", names(group.body()))
                .putIfAny("Finally", names(group.finalStates()))
                .build();
    }

    private @Nullable Object workspace(@Nullable Workspace workspace) {
        return workspace == null
                ? null
                : new DocBuilder()
                        .put("Type", "worktree")
                        .putIfAny("Ref", shown(workspace.ref()))
                        .putIfAny("Branch", shown(workspace.branch()))
                        .putIfAny("Copy", workspace.copy())
                        .putIfAny("Commit", shown(workspace.commit()))
                        .build();
    }

    private static @Nullable Object sandbox(@Nullable SandboxPolicy policy) {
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

    private Object budget() {
        Settings budget = workflow.settings().group("budget");
        DocBuilder limits = new DocBuilder();
        budget.keys().forEach(key -> limits.put(key, budget.get(key, Number.class)));
        return limits.build();
    }

    private Object waiting(Action.Wait wait) {
        return new DocBuilder()
                .putIfAny("For", shown(wait.duration()))
                .putIfAny("Until", shown(wait.until()))
                .putIfAny("Signal", shown(wait.signal()))
                .build();
    }

    private static List<String> names(List<StateRef> states) {
        return states.stream().map(StateRef::name).toList();
    }

    private static List<Object> transitions(Routes routes) {
        List<Object> all = new ArrayList<>();
        for (Routes.Transition each : routes.transitions()) {
            all.add(transition(
                    each.target().name(), text(each.when()), each.when() == null ? "default" : "conditional"));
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

    private static String text(@Nullable Condition condition) {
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
                            .put("Content", shown(hook.settings().template(type)))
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
        String limit =
                loop.maxIterations() == null ? "0" : shown(loop.maxIterations().template());
        BigInteger rounds = loop.maxIterations() == null
                ? BigInteger.ZERO
                : loop.maxIterations().evaluate(limit);
        return new DocBuilder()
                .put("Type", state.type())
                .put("Items", loop.items() == null ? "" : Values.text(shown(loop.items())))
                .put("Condition", loop.until() ? "not (" + text(loop.condition()) + ")" : text(loop.condition()))
                .put("Body", names(loop.body()))
                .put("MaxIterations", requireNonNullElse(rounds, BigInteger.ZERO))
                .put("BreakCondition", text(loop.breakWhen()))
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
                new LinkedHashMap<>(Values.map(options == null ? null : shown(options)));
        shownOptions.replaceAll((name, value) -> Secrets.isSecretName(name) ? Secrets.MASK : value);
        String provider = shown(keys.template("provider"));
        return new DocBuilder()
                .put("Provider", provider)
                .put(
                        "ResolvedPrompt",
                        keys.has("prompt_file")
                                ? promptFrom(shown(keys.template("prompt_file")))
                                : shown(keys.template("prompt")))
                .put("CLICommand", agents.program(provider))
                .put("Options", shownOptions)
                .put("Timeout", timeout == null ? 0 : timeout.toSeconds())
                .put("OutputFormat", keys.text("output_format"))
                .build();
    }

    private String promptFrom(String path) {
        try {
            return shown(
                    files.template(Template.parse(path, workflow.position()).render(scope)));
        } catch (CodedException | SyntaxException notYetKnown) {
            return "(from " + path + ")";
        }
    }

    private @Nullable Object shown(TemplatedValue data) {
        return Values.mapLeaves(data.tree(), leaf -> leaf instanceof Template template ? shown(template) : leaf);
    }

    /** Each action that reads only inputs has its value in place. Any other stays as written. */
    private String shown(@Nullable Template template) {
        return template == null
                ? ""
                : secrets.mask(ACTION.matcher(template.text())
                        .replaceAll(action -> Matcher.quoteReplacement(valueOf(action.group()))));
    }

    private String valueOf(String action) {
        try {
            Template alone = Template.parse(action, workflow.position());
            List<Reference> reads = alone.outline().references();
            return !reads.isEmpty()
                            && reads.stream().allMatch(read -> read.root().equals("inputs"))
                    ? alone.render(scope)
                    : action;
        } catch (CodedException | SyntaxException partOfABlock) {
            return action;
        }
    }
}
