package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.model.Workspace;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.steps.sandbox.PolicyCheck;
import dev.awf.internal.steps.shell.UnsafeValues;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a workflow that has been read, broken or not, and reports all that it finds. */
public record Validator(Registry registry, Catalog catalog) {
    /** Runs every check, and returns the workflow's external dependencies by kind. */
    public Map<String, Set<String>> check(WorkflowModel workflow, Problems problems) {
        if (workflow.states().size() > NestingCheck.MAX_DEPTH && !NestingCheck.run(workflow, problems)) {
            return Map.of();
        }
        StateGraph graph = new StateGraph(workflow);
        new StructureCheck(workflow, graph, problems).run();
        ReferenceCheck references = new ReferenceCheck(workflow, graph, problems);
        CallCheck calls = null;
        for (State state : workflow.states().values()) {
            checkState(state, workflow, references, problems);
            if (state.action() instanceof Action.Call call) {
                calls = calls == null ? new CallCheck(catalog, workflow, graph, problems) : calls;
                calls.check(state, call);
            }
        }
        for (WorkflowModel.Moment moment : WorkflowModel.Moment.values()) {
            checkHooks(workflow.hooks(moment), EvaluationPoint.at(moment), workflow, references, problems);
        }
        for (Object template :
                workflow.settings().formulas(List.of(Field.optional("mcp_servers", Shape.Simple.VALUE)))) {
            references.check(template, EvaluationPoint.at(WorkflowModel.Moment.START));
        }
        for (Trigger trigger : workflow.triggers()) {
            new TriggerCheck(catalog, workflow, problems).check(trigger);
        }
        for (WorkflowModel.Export output : workflow.outputs()) {
            references.check(output.from(), EvaluationPoint.at(WorkflowModel.Moment.END));
        }
        Workspace workspace = workflow.workspace();
        if (workspace != null) {
            new FanOutCheck(references, problems).ownWorkspace(workspace);
        }
        SandboxPolicy sandbox = SandboxPolicy.of(workflow.settings());
        if (sandbox != null) {
            PolicyCheck.check(sandbox, "the workflow", problems);
        }
        new LabelAndKeyCheck(workflow, references, problems).run();
        workflow.requiredEnv().forEach(name -> references.needs("env", name));
        return references.needs;
    }

    /** The names of the inputs that these states read in templates and conditions. */
    public Set<String> inputsRead(WorkflowModel workflow, List<State> states) {
        ReferenceCheck references = new ReferenceCheck(workflow, new StateGraph(workflow), new Problems());
        states.forEach(state -> checkState(state, workflow, references, new Problems()));
        return references.inputsRead;
    }

    private void checkState(State state, WorkflowModel workflow, ReferenceCheck references, Problems problems) {
        checkAction(state, workflow, references, problems);
        if (state.sandbox() != null) {
            PolicyCheck.check(state.sandbox(), state.label(), problems);
        }
        Workspace workspace = state.action().workspace();
        if (workspace != null) {
            new FanOutCheck(references, problems).workspace(state, workspace);
        }
        references.check(state.timeout(), EvaluationPoint.before(state));
        checkHooks(state.pre(), EvaluationPoint.before(state), workflow, references, problems);
        checkHooks(state.post(), EvaluationPoint.after(state), workflow, references, problems);
        for (Routes.Transition transition : state.routes().transitions()) {
            references.check(transition.when(), EvaluationPoint.after(state));
        }
        if (workflow.origin().file() == null) {
            FailureRouteCheck.check(state, problems);
        }
        Routes.Stop stop = state.routes().stop();
        references.check(stop == null ? null : stop.message(), EvaluationPoint.after(state));
    }

    private void checkAction(State state, WorkflowModel workflow, ReferenceCheck references, Problems problems) {
        EvaluationPoint before = EvaluationPoint.before(state);
        state.action().dispatch(new Action.Handler() {
            @Override
            public void task(Action.Task task) {
                StepType type = registry.type(task.type());
                if (type != null) {
                    for (Field field : type.descriptor().fields()) {
                        for (Object formula : task.settings().formulas(List.of(field))) {
                            references.check(formula, before, type.extraRoots(field.name()));
                        }
                    }
                    WorkflowFiles files = new WorkflowFiles(catalog.dirs(), workflow.origin());
                    type.check(new TaskCheck(state, task.settings(), workflow, files, catalog, references, problems));
                }
            }

            @Override
            public void terminal(Action.Terminal terminal) {
                references.check(terminal.message(), before);
                references.check(terminal.result(), before);
            }

            @Override
            public void parallel(Action.Parallel parallel) {}

            @Override
            public void loop(Action.Loop loop) {
                references.check(loop.items(), before);
                references.check(
                        loop.maxIterations() == null
                                ? null
                                : loop.maxIterations().template(),
                        before);
                references.check(loop.condition(), EvaluationPoint.inRound(state));
                references.check(loop.breakWhen(), EvaluationPoint.inRound(state));
                if (loop.items() != null) {
                    hintAtSharedCounts(state, workflow, problems);
                }
            }

            @Override
            public void map(Action.ItemMap map) {
                new FanOutCheck(references, problems).map(state, map);
            }

            @Override
            public void group(Action.Group group) {}

            @Override
            public void waiting(Action.Wait wait) {
                references.check(wait.duration(), before);
                references.check(wait.until(), before);
                references.check(wait.signal(), before);
                references.check(wait.timeout(), before);
            }

            @Override
            public void call(Action.Call call) {
                references.check(call.workflow(), before);
                references.needs("workflow", call.workflow().text());
                call.inputs().values().forEach(input -> references.check(input, before));
            }
        });
    }

    private static void hintAtSharedCounts(State loop, WorkflowModel workflow, Problems problems) {
        for (StateRef member : loop.members()) {
            State state = workflow.states().get(member.name());
            for (Routes.Transition transition : state == null
                    ? List.<Routes.Transition>of()
                    : state.routes().transitions()) {
                if (transition.maxVisits() > 0) {
                    problems.add(new Problem(
                            Problem.Level.HINT,
                            ErrorCode.INVALID_TRANSITION,
                            transition.target().position(),
                            "'max_visits' of " + State.label(member.name()) + " counts across all the items of '"
                                    + loop.name() + "'",
                            "in a map, each item has a count of its own"));
                }
            }
        }
    }

    private static void checkHooks(
            List<Hook> hooks,
            EvaluationPoint point,
            WorkflowModel workflow,
            ReferenceCheck references,
            Problems problems) {
        for (Hook hook : hooks) {
            Template command = hook.command();
            references.check(hook.log(), point);
            references.check(command, point);
            references.check(hook.timeout(), point);
            if (command != null && !workflow.rawInterpolation()) {
                new UnsafeValues(point.label(), problems).inCommand(command);
            }
        }
    }
}
