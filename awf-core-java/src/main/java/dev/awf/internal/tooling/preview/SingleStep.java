package dev.awf.internal.tooling.preview;

import static java.util.Objects.requireNonNull;

import dev.awf.input.Input;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Output;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.Retry;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.loading.validate.Validator;
import dev.awf.internal.runtime.executor.StepStubs;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.spi.Status;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.Usage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one state alone. It is an ordinary run of a workflow that is cut down to that state, after stand-ins for the
 * states whose results it reads. It has no clean-up, labels or concurrency key.
 */
public final class SingleStep implements StepStubs {
    private static final String END = "";
    private static final Fields.Names MOCKABLE = new Fields.Names("Output", "Stderr", "ExitCode", "Status");

    private final WorkflowModel workflow;
    private final State state;
    private final Map<String, Map<String, String>> mocks = new LinkedHashMap<>();

    /**
     * Each mock is of the form {@code states.NAME.FIELD=VALUE}.
     *
     * @throws CodedException with {@code INVALID_FORMAT} if one is not, or a name is not of a working state
     */
    public SingleStep(WorkflowModel workflow, String name, List<String> mocks) {
        this.workflow = workflow;
        state = workflow.workingState(name);
        mocks.forEach(this::addMock);
    }

    private void addMock(String mock) {
        int equals = mock.indexOf('=');
        String key = mock.substring(0, Math.max(0, equals)).strip();
        int dot = key.lastIndexOf('.');
        String field =
                key.startsWith("states.") && dot > "states.".length() ? MOCKABLE.find(key.substring(dot + 1)) : null;
        String value = mock.substring(equals + 1);
        boolean fits = field != null
                && switch (field) {
                    case "ExitCode" -> value.strip().matches("-?\\d{1,3}");
                    case "Status" -> value.strip().matches("(?i)completed|failed");
                    default -> true;
                };
        if (field == null || !fits) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    "'" + (key.isEmpty() ? mock : key) + "' cannot be used",
                    "write states.NAME.FIELD=VALUE, with Output, Stderr, ExitCode (a number) or Status (completed or failed)");
        }
        String name =
                workflow.workingState(key.substring("states.".length(), dot)).name();
        if (!name.equals(state.name())
                && !new StateGraph(workflow).contents(state.name()).contains(name)) {
            mocks.computeIfAbsent(name, first -> new HashMap<>()).put(field, value);
        }
    }

    /** The workflow to run. A required input that the state does not read, and that is not given, is left out. */
    public WorkflowModel workflow(Loader loader, GivenInputs given) {
        Set<String> inside = new StateGraph(workflow).contents(state.name());
        Map<String, State> states = new LinkedHashMap<>();
        // Every route out of the state's own body ends the run.
        workflow.states()
                .forEach((name, other) -> states.put(
                        name,
                        inside.contains(name)
                                ? other.withoutCompensation()
                                : plain(name, new Action.Terminal(true, null, null), END)));
        states.put(END, plain(END, new Action.Terminal(true, null, null), END));
        states.put(
                state.name(),
                new State(
                        state.name(),
                        state.type(),
                        "",
                        state.position(),
                        state.action(),
                        goingTo(END, false),
                        state.pre(),
                        state.post(),
                        state.retry(),
                        state.timeout(),
                        "",
                        sandbox(workflow, state),
                        null));
        String first = state.name();
        for (String name : mocks.keySet()) {
            states.put(name, plain(name, new Action.Task(Hook.STEP_TYPE, Settings.empty(state.position())), first));
            first = name;
        }
        Set<String> read = new Validator(loader.registry(), loader.catalog())
                .inputsRead(
                        workflow,
                        Stream.concat(Stream.of(state), inside.stream().map(workflow::state))
                                .toList());
        List<Input> inputs = workflow.inputs().stream()
                .filter(input -> !given.lacks(input) || read.contains(input.name()))
                .toList();
        return workflow.withoutRunSettings().with(inputs, Map.of(), new StateRef(first, state.position()), states);
    }

    private State plain(String name, Action action, String next) {
        return new State(
                name,
                Hook.STEP_TYPE,
                "",
                state.position(),
                action,
                goingTo(next, true),
                List.of(),
                List.of(),
                Retry.NONE,
                null,
                "",
                null,
                null);
    }

    /** A state that is run alone keeps the sandbox of the states around it. */
    private static @Nullable SandboxPolicy sandbox(WorkflowModel workflow, State state) {
        Map<String, State> holders = new HashMap<>();
        for (State outer : workflow.states().values()) {
            outer.members().forEach(member -> holders.putIfAbsent(member.name(), outer));
        }
        State at = state;
        while (at.sandbox() == null && holders.containsKey(at.name())) {
            at = requireNonNull(holders.remove(at.name()));
        }
        return at.sandbox();
    }

    private Routes goingTo(String next, boolean always) {
        Map<String, StateRef> anyVerdict = Map.of(Routes.DEFAULT, new StateRef(next, state.position()));
        return new Routes(List.of(), anyVerdict, anyVerdict.get(Routes.DEFAULT), null, null, always);
    }

    /** Whether a failure's message says that the state read a result for which there is no mock. */
    public static boolean lacksMock(String message) {
        return message.contains(Template.STATE_NOT_RUN);
    }

    /** Whether the visit at this path is the state's, or inside it, as opposed to a mock. */
    public boolean isReal(String path) {
        return path.indexOf('/') >= 0 || !mocks.containsKey(VisitPaths.state(path));
    }

    @Override
    public boolean replaces(String path) {
        return false;
    }

    @Override
    public StepResult attempt(StepCall call, @Nullable StepType type) {
        if (isReal(call.work().path())) {
            return requireNonNull(type).run(call);
        }
        Map<String, String> mock = requireNonNull(mocks.get(call.work().state()));
        String output = mock.getOrDefault("Output", "");
        Status status = Status.of(mock.getOrDefault("Status", "completed").strip());
        Map<String, @Nullable Object> json = JsonReader.objectOrNull(output);
        return new StepResult(
                status,
                Integer.parseInt(mock.getOrDefault("ExitCode", status == Status.FAILED ? "1" : "0")
                        .strip()),
                new Output.Inline(output),
                new Output.Inline(mock.getOrDefault("Stderr", "")),
                false,
                Values.map(json),
                Map.of(),
                Map.of(),
                json,
                Usage.NONE,
                status == Status.FAILED ? call.failure(ErrorCode.COMMAND_FAILED, "mocked") : null);
    }
}
