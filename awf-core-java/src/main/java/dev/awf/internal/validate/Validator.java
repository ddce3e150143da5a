package dev.awf.internal.validate;

import dev.awf.internal.model.Action;
import dev.awf.internal.model.Graph;
import dev.awf.internal.model.Hook;
import dev.awf.internal.model.Routes;
import dev.awf.internal.model.State;
import dev.awf.internal.model.Trigger;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.Catalog;
import dev.awf.internal.project.WorkflowFiles;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.shell.UnsafeValues;
import dev.awf.internal.source.Problems;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepType;
import dev.awf.internal.template.Template;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a workflow that has been read, broken or not, and reports all that it finds. */
public record Validator(Registry registry, Catalog catalog) {
    /** Gives what the workflow depends on outside itself, by kind. */
    public Map<String, Set<String>> check(WorkflowModel workflow, Problems problems) {
        Graph graph = new Graph(workflow);
        new StructureCheck(workflow, graph, problems).run();
        ReferenceCheck references = new ReferenceCheck(workflow, graph, problems);
        for (State state : workflow.states().values()) {
            checkState(state, workflow, references, problems);
        }
        for (WorkflowModel.Moment moment : WorkflowModel.Moment.values()) {
            checkHooks(workflow.hooks(moment), Site.at(moment), workflow, references, problems);
        }
        for (Object template :
                workflow.settings().formulas(List.of(Field.optional("mcp_servers", Shape.Simple.VALUE)))) {
            references.check(template, Site.at(WorkflowModel.Moment.START));
        }
        for (Trigger trigger : workflow.triggers()) {
            new TriggerCheck(catalog, workflow, problems).check(trigger);
        }
        for (WorkflowModel.Export output : workflow.outputs()) {
            references.check(output.from(), Site.at(WorkflowModel.Moment.END));
        }
        workflow.requiredEnv().forEach(name -> references.needs("env", name));
        return references.needs;
    }

    /** The names of the inputs that these states read in templates and conditions. */
    public Set<String> inputsRead(WorkflowModel workflow, List<State> states) {
        ReferenceCheck references = new ReferenceCheck(workflow, new Graph(workflow), new Problems());
        states.forEach(state -> checkState(state, workflow, references, new Problems()));
        return references.inputsRead;
    }

    private void checkState(State state, WorkflowModel workflow, ReferenceCheck references, Problems problems) {
        checkAction(state, workflow, references, problems);
        references.check(state.timeout(), Site.before(state));
        checkHooks(state.pre(), Site.before(state), workflow, references, problems);
        checkHooks(state.post(), Site.after(state), workflow, references, problems);
        for (Routes.Transition transition : state.routes().transitions()) {
            references.check(transition.when(), Site.after(state));
        }
        Routes.Stop stop = state.routes().stop();
        references.check(stop == null ? null : stop.message(), Site.after(state));
    }

    private void checkAction(State state, WorkflowModel workflow, ReferenceCheck references, Problems problems) {
        Site before = Site.before(state);
        if (state.action() instanceof Action.Task task) {
            StepType type = registry.type(task.type());
            if (type != null) {
                for (Field field : type.descriptor().fields()) {
                    for (Object formula : task.settings().formulas(List.of(field))) {
                        references.check(formula, before, type.extraRoots(field.name()));
                    }
                }
                WorkflowFiles files = new WorkflowFiles(catalog.places(), workflow.origin());
                type.check(new TaskCheck(state, task.settings(), workflow, files, catalog, references, problems));
            }
        } else if (state.action() instanceof Action.Terminal terminal) {
            references.check(terminal.message(), before);
            references.check(terminal.result(), before);
        } else if (state.action() instanceof Action.Loop loop) {
            references.check(loop.items(), before);
            references.check(
                    loop.maxIterations() == null ? null : loop.maxIterations().template(), before);
            references.check(loop.condition(), Site.inRound(state));
            references.check(loop.breakWhen(), Site.inRound(state));
        } else if (state.action() instanceof Action.Call call) {
            references.check(call.workflow(), before);
            references.needs("workflow", call.workflow().text());
            call.inputs().values().forEach(input -> references.check(input, before));
            new CallCheck(catalog, workflow, problems).check(state, call);
        }
    }

    private static void checkHooks(
            List<Hook> hooks, Site site, WorkflowModel workflow, ReferenceCheck references, Problems problems) {
        for (Hook hook : hooks) {
            Template command = hook.command();
            references.check(hook.log(), site);
            references.check(command, site);
            references.check(hook.timeout(), site);
            if (command != null && !workflow.rawInterpolation()) {
                new UnsafeValues(site.label(), problems).inCommand(command);
            }
        }
    }
}
