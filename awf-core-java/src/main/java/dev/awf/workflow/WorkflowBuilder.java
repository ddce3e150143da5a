package dev.awf.workflow;

import dev.awf.internal.base.source.Problems;
import dev.awf.internal.facade.Facade;
import dev.awf.internal.facade.Facades;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.builder.DraftValidation;
import dev.awf.internal.loading.builder.MapDraft;
import dev.awf.internal.loading.builder.ReferenceTarget;
import dev.awf.internal.loading.builder.StateDraft;
import dev.awf.internal.loading.builder.WorkflowDraft;
import dev.awf.internal.steps.code.CodeStep;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Declares one workflow's inputs and states. Join the states with their own methods, name the first with
 * {@link #start}, and {@link #build}. Any string that a run fills in may hold {@link Ref}s. For one thread.
 */
public final class WorkflowBuilder extends Facade<WorkflowDraft> {
    private final WorkflowDraft draft = Facades.behind(this);
    private final List<Runnable> lastChecks = new ArrayList<>();

    WorkflowBuilder(WorkflowDraft draft) {
        super(draft);
    }

    public WorkflowBuilder description(String text) {
        return set("description", text);
    }

    public WorkflowBuilder version(String version) {
        return set("version", version);
    }

    /** No agent call starts once this workflow, and those that it calls, have used so many tokens. */
    public WorkflowBuilder maxTokens(long tokens) {
        return limit("max_tokens", tokens);
    }

    /** As {@link #maxTokens}. Only some providers report a cost. */
    public WorkflowBuilder maxCostUsd(double dollars) {
        return limit("max_cost_usd", BigDecimal.valueOf(dollars));
    }

    public WorkflowBuilder maxAgentCalls(int calls) {
        return limit("max_agent_calls", calls);
    }

    private WorkflowBuilder limit(String key, Number value) {
        draft.top().group("budget").set(key, value);
        return this;
    }

    /** An MCP server to start on first use. Its tools are the operations {@code mcp.NAME.TOOL}. */
    public WorkflowBuilder mcpServer(String name, List<String> command, Map<String, String> env) {
        MapDraft server = draft.top().group("mcp_servers").group(name);
        command.forEach(word -> {
            if (server.has("command")) {
                server.add("args", word);
            } else {
                server.set("command", word);
            }
        });
        env.forEach((variable, value) -> server.group("env").set(variable, value));
        return this;
    }

    /** As the other {@code mcpServer}, for one that is reached over HTTP. */
    public WorkflowBuilder mcpServer(String name, String url, Map<String, String> headers) {
        MapDraft server = draft.top().group("mcp_servers").group(name).set("url", url);
        headers.forEach((header, value) -> server.group("headers").set(header, value));
        return this;
    }

    /** Starts runs on a schedule: five cron fields, or such as {@code @daily} or {@code @every 90s}. */
    public CronTrigger cron(String schedule) {
        return new CronTrigger(draft, schedule);
    }

    /** Starts runs for deliveries that are signed with the secret in this variable, which steps then cannot see. */
    public WebhookTrigger webhook(String name, String secretEnv) {
        return new WebhookTrigger(draft, name, secretEnv);
    }

    /** A label by which its runs can be found. The value may hold inputs and variables that are not secret. */
    public WorkflowBuilder label(String name, String value) {
        draft.top().group("labels").set(name, value);
        return this;
    }

    /** Lets one unfinished run at a time hold each key, which may hold inputs and variables that are not secret. */
    public WorkflowBuilder concurrency(String key, OnConflict onConflict) {
        draft.top()
                .group("concurrency")
                .set("key", key)
                .set("on_conflict", onConflict.name().toLowerCase(Locale.ROOT));
        return this;
    }

    /** Runs the whole workflow in a worktree, unless another workflow calls it. */
    public WorkflowBuilder workspace(Workspace workspace) {
        return set("workspace", workspace);
    }

    /** Confines every state that has no sandbox of its own, and the workflows that this one calls. */
    public WorkflowBuilder sandbox(Sandbox sandbox) {
        return set("sandbox", sandbox);
    }

    /** True is {@link Sandbox#defaults}. False lifts the configuration's default, but not a caller's sandbox. */
    public WorkflowBuilder sandbox(boolean confined) {
        return set("sandbox", confined);
    }

    /** Sets any other top-level key of the YAML language, such as {@code tags}. See {@link State#set}. */
    public WorkflowBuilder set(String key, Object value) {
        draft.top().set(key, value);
        return this;
    }

    /** A required input. One that is not text, a whole number or a boolean is given as an object or as JSON. */
    public <T> InputRef<T> input(String name, Class<T> type) {
        return input(name, ValueType.of(type));
    }

    public <T extends @Nullable Object> InputRef<T> input(String name, ValueType<T> type) {
        return new InputRef<>(draft, name, type);
    }

    /** Hands a {@link Ref}'s value, or a string that holds some, to a workflow that calls this one. */
    public WorkflowBuilder output(String name, Object value) {
        draft.top()
                .add(
                        "outputs",
                        draft.keys("the output '" + name + "'")
                                .set("name", name)
                                .set("from", value));
        return this;
    }

    /** A variable of the environment. */
    public Ref<String> env(String name) {
        return text("env", name);
    }

    public Ref<String> runId() {
        return text("workflow", "ID");
    }

    /** How the run has ended, for {@link #doFinally}: {@code completed}, {@code failed} or {@code cancelled}. */
    public Ref<String> runStatus() {
        return text("workflow", "Status");
    }

    /** Why the run failed, for {@link #onError} and, with {@link Ref#orElse}, for {@link #doFinally}. */
    public Ref<String> errorMessage() {
        return text("error", "Message");
    }

    /** Anything in the template language, such as {@code {{.context.User}}}. Elsewhere, braces are plain text. */
    public Ref<String> template(String text) {
        return new Ref<>(new ReferenceTarget.Spelt(draft, text), JavaType.TEXT);
    }

    private Ref<String> text(String... path) {
        return new Ref<>(new ReferenceTarget.Lookup(draft, null, List.of(path)), JavaType.TEXT);
    }

    /** A shell state whose command or script is given later. */
    public ShellState shell(String name) {
        return new ShellState(draft.state(name, "step"));
    }

    /** A reference in the command reaches the shell as data, whatever quotes surround it. */
    public ShellState shell(String name, String command) {
        return shell(name).command(command);
    }

    /** Runs a program with no shell: each word is one argument, whatever it holds. */
    public ShellState exec(String name, List<String> words) {
        return shell(name).set("command", words);
    }

    public BranchState branch(String name, Condition condition) {
        return new BranchState(draft.state(name, "branch")).set("expr", condition);
    }

    /** The value, as trimmed text, is the verdict. */
    public BranchState branch(String name, Ref<?> value) {
        return new BranchState(draft.state(name, "branch")).set("expr", value);
    }

    /** A {@code switch}. */
    public SwitchState choose(String name) {
        return new SwitchState(draft.state(name, "switch"));
    }

    public ClassifyState classify(String name, Provider provider, String text, List<String> labels) {
        return new ClassifyState(draft.state(name, "classify"))
                .set("provider", provider)
                .set("input", text)
                .set("output_cases", labels);
    }

    /** Names the conversation that later agent states share, in this run and in any other that gives the same id. */
    public TaskState session(String name, String id) {
        return task(name, "session_init").set("session_id", id);
    }

    /** {@code input} is a {@link Ref}, JSON text, or a map or list that may hold references. The program holds none. */
    public ComputeState jq(String name, String program, Object input) {
        return transform(name, "jq", program, input);
    }

    /** As {@link #jq}, with a path of RFC 9535. */
    public ComputeState jsonPath(String name, String path, Object input) {
        return transform(name, "jsonpath", path, input);
    }

    private ComputeState transform(String name, String engine, String expression, Object input) {
        return new ComputeState(draft.state(name, "transform"))
                .set("engine", engine)
                .set("input", input)
                .set("expression", expression);
    }

    /** Code in the language python, node, sh, java or go. It gets the run's values on stdin. */
    public ComputeState script(String name, String language, String code) {
        return new ComputeState(draft.state(name, "script"))
                .set("language", language)
                .set("code", code);
    }

    public HttpState http(String name, String method, String url) {
        return new HttpState(draft.state(name, "http")).set("method", method).set("url", url);
    }

    /**
     * A statement for SQLite or PostgreSQL.
     *
     * @param variable the name of the environment variable that holds the database's address
     * @param values bound to {@code ?} or {@code $1}; the statement itself can hold no reference
     */
    public SqlState sql(String name, String variable, String statement, List<?> values) {
        return new SqlState(draft.state(name, "db_query"))
                .set("database", variable)
                .set("sql", statement)
                .set("sql_args", values);
    }

    /** Declares a table, from which its states are made. */
    public DataTable dataTable(String name) {
        return new DataTable(draft, name);
    }

    /** An agent state whose prompt is given later. */
    public AgentState agent(String name, Provider provider) {
        return new AgentState(draft.state(name, "agent")).set("provider", provider);
    }

    public AgentState agent(String name, Provider provider, String prompt) {
        return agent(name, provider).prompt(prompt);
    }

    /** A function whose result is journaled as JSON. */
    public <T> CodeState<T> code(String name, Class<T> type, StepFunction<T> function) {
        return code(name, ValueType.of(type)).runs(function);
    }

    /** A code state whose function is given with {@link CodeState#runs}. */
    public <T extends @Nullable Object> CodeState<T> code(String name, ValueType<T> type) {
        CodeState<T> state = new CodeState<>(draft.state(name, CodeStep.TYPE), type);
        lastChecks.add(state::checkFilledIn);
        return state;
    }

    /** A function with no result. */
    @SuppressWarnings("NullAway") // It does not see that this function's type is nullable.
    public CodeState<@Nullable Void> action(String name, StepAction action) {
        return code(name, JavaType.NOTHING).runs(step -> {
            action.run(step);
            return null;
        });
    }

    /** Calls a registered operation, such as {@code http.request}. */
    public OperationState operation(String name, String operation) {
        return new OperationState(draft.state(name, "operation")).set("operation", operation);
    }

    /** Asks a person, and waits for the answer. */
    public ApprovalState approval(String name, String message) {
        return new ApprovalState(draft.state(name, "approval")).set("message", message);
    }

    /** Sleeps with no thread, across restarts too. */
    public TaskState waitFor(String name, Duration time) {
        return task(name, "wait").set("for", time);
    }

    /** For a duration that the run works out: seconds, or text such as {@code 7d}. */
    public TaskState waitFor(String name, Ref<?> time) {
        return task(name, "wait").set("for", time);
    }

    /** As {@link #waitFor(String, Duration)}. A time that is past ends the wait at once. */
    public TaskState waitUntil(String name, Instant time) {
        return task(name, "wait").set("until", time.toString());
    }

    /** For a time that the run works out, in RFC 3339. */
    public TaskState waitUntil(String name, Ref<?> time) {
        return task(name, "wait").set("until", time);
    }

    /** Waits for the signal that has this state's name. */
    public <T> SignalState<T> signal(String name, Class<T> type) {
        return signal(name, ValueType.of(type));
    }

    public <T extends @Nullable Object> SignalState<T> signal(String name, ValueType<T> type) {
        return new SignalState<>(draft.state(name, "wait"), type);
    }

    /** A state of any {@code type} of the YAML language. Give it that type's keys with {@link State#set}. */
    public TaskState task(String name, String type) {
        return new TaskState(draft.state(name, type));
    }

    /** Runs the branches side by side. */
    public ParallelState parallel(String name, WorkingState<?>... branches) {
        return new ParallelState(draft.state(name, "parallel")).branches(branches);
    }

    /** A loop over a list that the run produces. */
    public <T> ForEachState<T> forEach(String name, Ref<? extends Collection<? extends T>> items, Class<T> itemType) {
        return forEach(name, items, ValueType.of(itemType));
    }

    public <T> ForEachState<T> forEach(
            String name, Ref<? extends Collection<? extends T>> items, ValueType<T> itemType) {
        return new ForEachState<>(draft.state(name, "for_each"), itemType).set("items", items);
    }

    /** A loop over a fixed list. */
    public <T> ForEachState<T> forEach(String name, List<? extends T> items, ValueType<T> itemType) {
        return new ForEachState<>(draft.state(name, "for_each"), itemType)
                .set("items", items.stream().map(itemType.in(draft)::toData).toList());
    }

    /** A loop over text: a JSON array, or else what lies between its commas and line breaks. */
    public ForEachState<String> forEachIn(String name, Ref<String> text) {
        return new ForEachState<>(draft.state(name, "for_each"), JavaType.TEXT).set("items", text);
    }

    /** A loop that goes on by a condition. */
    public WhileState loop(String name) {
        return new WhileState(draft.state(name, "while"));
    }

    /** Works on the items of a list that the run produces, several at once. Give it a body or a function. */
    public <T> MapState<T> map(String name, Ref<? extends Collection<? extends T>> items, Class<T> itemType) {
        return map(name, items, ValueType.of(itemType));
    }

    public <T> MapState<T> map(String name, Ref<? extends Collection<? extends T>> items, ValueType<T> itemType) {
        return mapOver(name, items, itemType);
    }

    /** A map over a fixed list. */
    public <T> MapState<T> map(String name, List<? extends T> items, ValueType<T> itemType) {
        return mapOver(name, items.stream().map(itemType.in(draft)::toData).toList(), itemType);
    }

    /** A map over text, which is split as for {@link #forEachIn}. */
    public MapState<String> mapIn(String name, Ref<String> text) {
        return mapOver(name, text, JavaType.TEXT);
    }

    private <T> MapState<T> mapOver(String name, Object items, ValueType<T> itemType) {
        return new MapState<>(this, draft.state(name, "map"), itemType).set("items", items);
    }

    /** Runs the states in order, as one state. */
    public GroupState group(String name, WorkingState<?>... body) {
        return new GroupState(draft.state(name, "group")).body(body);
    }

    /** Merges each branch, in order, into that of the working folder. */
    public MergeState gitMerge(String name, Ref<? extends Collection<String>> branches) {
        return new MergeState(draft.state(name, "operation"), branches.keepingType());
    }

    public MergeState gitMerge(String name, List<String> branches) {
        return new MergeState(draft.state(name, "operation"), branches);
    }

    /** Runs another workflow as one state. It is registered wherever this one is. */
    public CallState call(String name, Workflow workflow) {
        draft.calls(Facades.behind(workflow));
        CallState state = new CallState(draft.state(name, "call_workflow"), Facades.behind(workflow));
        return state.set("workflow", workflow.name());
    }

    /** Calls a workflow by what {@code awf run} takes: a name, or the path of a YAML file. */
    public CallState call(String name, String workflow) {
        return new CallState(draft.state(name, "call_workflow"), null).set("workflow", workflow);
    }

    public TerminalState success(String name) {
        return new TerminalState(draft.state(name, "terminal"));
    }

    public TerminalState failure(String name) {
        return success(name).set("status", "failure");
    }

    /** Names the first state, and gives it back so that routes can be chained on. */
    public <S extends State<?>> S start(S first) {
        draft.startAt(first);
        return first;
    }

    /** States that all run, in order, after every ending and its compensations. They need no routes. */
    public WorkflowBuilder doFinally(WorkingState<?>... states) {
        for (WorkingState<?> state : states) {
            draft.top().add("finally", state);
        }
        return this;
    }

    /** If one of these fails, so does the run. */
    public WorkflowBuilder onStart(Hook... hooks) {
        return hooks(WorkflowModel.Moment.START, hooks);
    }

    /** After a success. */
    public WorkflowBuilder onEnd(Hook... hooks) {
        return hooks(WorkflowModel.Moment.END, hooks);
    }

    public WorkflowBuilder onError(Hook... hooks) {
        return hooks(WorkflowModel.Moment.ERROR, hooks);
    }

    public WorkflowBuilder onCancel(Hook... hooks) {
        return hooks(WorkflowModel.Moment.CANCEL, hooks);
    }

    private WorkflowBuilder hooks(WorkflowModel.Moment moment, Hook... hooks) {
        for (Hook hook : hooks) {
            draft.top().group("hooks").add(moment.key(), hook);
        }
        return this;
    }

    /**
     * Validates the workflow, and ends this builder's use.
     *
     * @throws InvalidWorkflowException with every problem, each at its line of the program
     */
    public Workflow build() {
        return build((ending, found) -> {});
    }

    /**
     * As {@link #build()}, for a workflow that is started with one input and gives one type of result. Every other input
     * must be optional, and every terminal in which a run succeeds must have a result that fits.
     */
    public <I extends @Nullable Object, R> TypedWorkflow<I, R> build(InputRef<I> input, Class<R> resultType) {
        return build(input, ValueType.of(resultType));
    }

    public <I extends @Nullable Object, R extends @Nullable Object> TypedWorkflow<I, R> build(
            InputRef<I> input, ValueType<R> resultType) {
        ValueType<R> result = resultType.in(draft);
        result.checkReadable(draft, "the workflow");
        Signature signature = new Signature(draft, input, result);
        signature.checkInputs();
        return new TypedWorkflow<>(build(signature::checkResult), input.name(), result);
    }

    private Workflow build(BiConsumer<StateDraft, Problems> checkEnding) {
        lastChecks.forEach(Runnable::run);
        Problems found = new Problems();
        return Workflow.checked(
                draft.finish(found),
                definition -> DraftValidation.ofBuilt(
                        definition, found, name -> checkEnding.accept(draft.declared(name), found)));
    }
}
