package dev.awf.internal.interpreter;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.value.Interruption;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.journal.history.VisitPlan;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.Status;
import dev.awf.internal.spi.StepResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One attempt at a {@code call_workflow}. */
record CallRunner(Interpreter interpreter, Step step, Action.Call call) {
    private static final int MAX_DEPTH = 10;

    /** A cancelled call is entered only to clean up, which its inputs are needed for. */
    StepResult run() {
        return step.cancellation().isCancelled()
                ? Interruption.by(step.host().secondCancel(), this::enter, () -> StepResult.CANCELLED)
                : enter();
    }

    private StepResult enter() {
        Host host = step.host();
        WorkflowInstance caller = step.frame().instance();
        Visit past = step.pastAttempt();
        VisitPlan.Callee planned = past == null ? null : past.callee();
        Origin origin = planned != null
                ? planned.origin()
                : host.runEnvironment()
                        .find(call.workflow().render(step.frame()).strip(), caller.workflow.origin());
        checkChain(caller, origin);
        WorkflowModel workflow = host.runEnvironment().load(origin);
        Map<String, Object> inputs;
        try {
            inputs = step.frame().runEnvironment().checkInputs(workflow, given(workflow));
        } catch (RunEnvironment.InputsRefused e) {
            return StepResult.failed(Failure.of(
                    ErrorCode.VALIDATION_FAILED,
                    step.state().name(),
                    "calling '" + workflow.name() + "': " + e.getMessage()));
        }
        VisitPlan.Callee callee = new VisitPlan.Callee(origin, protect(workflow, inputs));
        if (planned == null || !host.history().isSeamless()) {
            host.log().stepPlanned(step.path(), callee);
            host.log().note(Event.Kind.CALL_STARTED, step.path(), Map.of("workflow_name", workflow.name()));
        }
        Frame child = Frame.of(
                host,
                caller.call(workflow, step.path(), inputs),
                step.frame().span().child("workflow.run"),
                step.frame().placement().calledFrom(step.frame()));
        WorkflowOutcome ending = interpreter.run(
                child,
                step.path(),
                VisitPaths.inside(step.path(), step.attempt()),
                new WorkspaceUse(call.workspace(), step.path(), step.state().name(), step.frame(), ""),
                step.cancellation());
        if (host.isSuspended()) {
            return StepResult.CANCELLED; // Its last hooks may have been cut short.
        }
        host.log()
                .note(
                        Event.Kind.CALL_COMPLETED,
                        step.path(),
                        Map.of(
                                "workflow_name",
                                workflow.name(),
                                "status",
                                ending.status().label()));
        return result(ending, child);
    }

    private static void checkChain(WorkflowInstance instance, Origin callee) {
        List<Origin> callers = new ArrayList<>();
        for (Invocation caller : instance.invocation.chain()) {
            callers.add(caller.workflow().origin());
        }
        if (callers.stream().anyMatch(caller -> caller.identity().equals(callee.identity()))) {
            String chain =
                    callers.stream().map(caller -> caller.label() + " -> ").collect(Collectors.joining());
            throw new CodedException(ErrorCode.CALL_CIRCULAR, "circular call: " + chain + callee.label());
        }
        if (callers.size() > MAX_DEPTH) {
            throw new CodedException(
                    ErrorCode.CALL_TOO_DEEP,
                    "calling '" + callee.name() + "' passes the limit of " + MAX_DEPTH + " nested calls");
        }
    }

    private Map<String, Object> given(WorkflowModel callee) {
        Map<String, Object> given = new LinkedHashMap<>();
        call.inputs().forEach((name, value) -> {
            if (!(value.tree() instanceof Template lone && lone.isAbsent(step.frame()))) {
                given.put(name, render(value, step.frame()));
            }
        });
        for (Input input : callee.inputs()) {
            if (input.type() == InputType.INTEGER || input.type() == InputType.BOOLEAN) {
                given.computeIfPresent(
                        input.name(), (name, text) -> text.toString().strip());
            }
        }
        callee.codecs().keySet().forEach(name -> given.computeIfPresent(name, callee::decodeInput));
        return given;
    }

    private static String render(TemplatedValue input, Frame frame) {
        return input.node() instanceof Node.Scalar scalar && input.templates().isEmpty()
                ? scalar.text()
                : Values.text(input.render(frame));
    }

    /** Has the callee's secrets masked, and gives the names of those that may not be stored. */
    private List<String> protect(WorkflowModel callee, Map<String, Object> inputs) {
        Secrets secrets = step.host().secrets();
        List<String> withheld = new ArrayList<>();
        for (Input input : callee.inputs()) {
            if (input.isSecret() && inputs.containsKey(input.name())) {
                secrets.withholdAll(step.path() + "/" + input.name(), inputs.get(input.name()));
                withheld.add(input.name());
            }
        }
        secrets.addByName(inputs);
        return withheld;
    }

    /** A finished call is not entered again, but what was stored since may refer to the secrets that it was given. */
    static void recallSecrets(Visit visit, Action.Call call, Frame frame) {
        VisitPlan.Callee callee = visit.callee();
        for (String name : callee == null ? List.<String>of() : callee.secretInputs()) {
            TemplatedValue input = call.inputs().get(name);
            try {
                if (input != null) {
                    frame.host().secrets().withholdAll(visit.path() + "/" + name, render(input, frame));
                }
            } catch (CodedException e) {
                frame.host().log().detail("the secret '" + name + "' of " + visit.path() + " cannot be recalled");
            }
        }
    }

    private StepResult result(WorkflowOutcome ending, Frame child) {
        Failure failure = ending.failure();
        if (failure != null) {
            boolean ownBudget = failure.code() == ErrorCode.BUDGET_EXCEEDED
                    && child.instance().invocation.isOverBudget();
            return StepResult.failed((ownBudget ? failure.withReach(Failure.Reach.NO_RETRY) : failure.enclosed())
                    .at(step.state().name()));
        }
        if (ending.status() == Status.CANCELLED) {
            return StepResult.CANCELLED;
        }
        Map<String, @Nullable Object> response = new LinkedHashMap<>(ending.outputs());
        if (ending.result() != null) {
            response.putIfAbsent("result", ending.result());
        }
        call.outputs().forEach((from, to) -> {
            if (!copy(from, to, ending, child, response) && !copy(to, from, ending, child, response)) {
                step.host()
                        .log()
                        .warn(step.state().label() + ": '" + child.workflow().name()
                                + "' has no output or finished state called '" + from + "' or '" + to + "'");
            }
        });
        Object first = ending.outputs().isEmpty()
                ? ""
                : ending.outputs().values().iterator().next();
        String output = ending.result() != null ? ending.result() : Values.text(first);
        return StepResult.builder()
                .output(step.host().codec().spool().keep(output))
                .response(response)
                .build();
    }

    /** Stores the child's output, or else its state's, under another name; false if it has neither. */
    private static boolean copy(
            String from, String to, WorkflowOutcome ending, Frame child, Map<String, @Nullable Object> response) {
        StepResult state = child.results().of(from);
        if (ending.outputs().containsKey(from)) {
            response.put(to, ending.outputs().get(from));
        } else if (state != null) {
            response.put(to, state.output().text());
        }
        return ending.outputs().containsKey(from) || state != null;
    }
}
