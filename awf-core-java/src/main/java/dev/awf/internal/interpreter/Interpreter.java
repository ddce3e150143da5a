package dev.awf.internal.interpreter;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.base.value.Interruption;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.journal.history.VisitSummary;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Route;
import dev.awf.internal.spi.Status;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a workflow. The same code starts a run and resumes one: what the history holds is looked up, not run. */
public final class Interpreter {
    private final Host host;
    private final Compensations compensations;
    private final Function<Step, Outcome> chain;

    public Interpreter(Host host) {
        this.host = host;
        compensations = new Compensations(host.history());
        // Outermost first. Routing is inside the journal, so that a result and its route are one commit.
        List<Interceptor> interceptors = List.of(
                new JournalInterceptor(),
                new DebugInterceptor(),
                new TracingInterceptor(),
                new RoutingInterceptor(),
                new HookInterceptor(),
                compensations,
                new UsageInterceptor(),
                new ConversationInterceptor(),
                new RetryInterceptor(),
                new TimeoutInterceptor());
        Function<Step, Outcome> inner = this::perform;
        for (int i = interceptors.size() - 1; i >= 0; i--) {
            Interceptor interceptor = interceptors.get(i);
            Function<Step, Outcome> next = inner;
            inner = step -> interceptor.intercept(step, next);
        }
        chain = inner;
    }

    /** Runs the workflow with checked inputs to its end, hooks included. */
    public WorkflowOutcome run(
            WorkflowModel workflow, Map<String, Object> inputs, Span span, Cancellation cancellation) {
        WorkflowInstance instance = new WorkflowInstance(new Invocation(workflow, "", null), inputs);
        Frame frame = Frame.of(host, instance, span, Placement.DEFAULT);
        return run(frame, "", "", new WorkspaceUse(workflow.workspace(), "", "", frame, ""), cancellation);
    }

    /** {@code path} is the visit of the call, and {@code scope} the scope inside it; both empty for the run itself. */
    WorkflowOutcome run(Frame frame, String path, String scope, WorkspaceUse workspace, Cancellation cancellation) {
        frame.span()
                .set("workflow.name", frame.workflow().name())
                .set("workflow.version", frame.workflow().version())
                .set("execution_id", host.runId());
        WorkflowOutcome ending = workspace.within(
                frame, scope, cancellation, inside -> runWithHooks(inside, path, scope, workspace, cancellation));
        String unused = workspace.leave(ending);
        TracingInterceptor.end(frame.span(), ending.status(), ending.failure(), host);
        return ending;
    }

    private WorkflowOutcome runWithHooks(
            Frame frame, String path, String scope, WorkspaceUse workspace, Cancellation cancellation) {
        WorkflowModel workflow = frame.workflow();
        List<Visit> past = host.history().in(scope);
        CleanupRunner cleanup = new CleanupRunner(this, frame, path, scope, workflow.finalStates(), cancellation);
        frame.instance().currentState = cleanup.hasBegun() && !past.isEmpty()
                ? past.get(past.size() - 1).state()
                : workflow.initial().name();
        boolean underway = cleanup.hasBegun() || (host.history().isSeamless() && !past.isEmpty());
        Failure refused = underway ? null : begin(frame, path, cancellation);
        if (refused != null) {
            return new WorkflowOutcome(Status.FAILED, refused, 0, null, Map.of(), false);
        }
        WorkflowOutcome ending = cleanup.after(
                () -> walk(frame, scope, cancellation), reached -> workspace.commit(reached, cancellation));
        host.log().flush();
        WorkflowModel.Moment moment = ending.status() == Status.COMPLETED
                ? WorkflowModel.Moment.END
                : ending.status() == Status.FAILED ? WorkflowModel.Moment.ERROR : WorkflowModel.Moment.CANCEL;
        Cancellation forHooks = cancellation.isCancelled() ? host.secondCancel() : cancellation;
        new HookRunner(frame.after(ending), path, "", moment.key(), forHooks).runAll(workflow.hooks(moment));
        return ending;
    }

    Compensations compensations() {
        return compensations;
    }

    private @Nullable Failure begin(Frame frame, String path, Cancellation cancellation) {
        WorkflowModel workflow = frame.workflow();
        for (String name : workflow.requiredEnv()) {
            if (!host.runEnvironment().environment().containsKey(name)) {
                host.log().warn("workflow '" + workflow.name() + "' lists the variable " + name + ", which is not set");
            }
        }
        return new HookRunner(frame, path, "", WorkflowModel.Moment.START.key(), cancellation)
                .runUntilFailure(workflow.hooks(WorkflowModel.Moment.START));
    }

    /** The top level: from state to state until one ends the workflow. */
    private WorkflowOutcome walk(Frame frame, String scope, Cancellation cancellation) {
        List<Visit> past = host.history().in(scope);
        State first = frame.workflow()
                .state(
                        past.isEmpty()
                                ? frame.workflow().initial().name()
                                : past.get(0).state());
        BlockRunner block = new BlockRunner(this, scope, frame, cancellation, false);
        VisitSummary earlier = host.history().summaryBefore(scope);
        if (earlier != null) {
            Replay.restore(earlier, frame);
            block.skip(earlier.visits());
        }
        if (enter(first, frame) != null) {
            BlockRunner.Last last = block.run(first, outcome -> enter(target(outcome, frame), frame));
            if (target(last.outcome(), frame) == null) {
                return Terminals.withoutTarget(last.state().name(), last.outcome());
            }
        }
        State terminal = frame.workflow().state(frame.instance().currentState);
        return cancellation.isCancelled()
                ? WorkflowOutcome.CANCELLED
                : Interruption.by(
                        cancellation,
                        () -> Terminals.reach(terminal.name(), (Action.Terminal) terminal.action(), frame),
                        () -> WorkflowOutcome.CANCELLED);
    }

    private static @Nullable State target(Outcome outcome, Frame frame) {
        return outcome.route() instanceof Route.To to
                ? frame.workflow().states().get(to.state())
                : null;
    }

    /** Makes a state the current one, and gives it unless it is a terminal, which is not visited. */
    private static @Nullable State enter(@Nullable State state, Frame frame) {
        if (state == null) {
            return null;
        }
        frame.instance().currentState = state.name();
        return state.action() instanceof Action.Terminal ? null : state;
    }

    /** Sends one visit of any kind of state through the interceptors. The outcome has a route. */
    Outcome visit(Step step) {
        String queue = step.state().queue();
        return chain.apply(
                queue.isEmpty()
                        ? step
                        : step.in(step.frame().at(step.frame().placement().on(queue))));
    }

    /** One attempt. */
    private Outcome perform(Step step) {
        State state = step.state();
        if (!(state.action() instanceof Action.Task) && host.executor().replaces(step.path())) {
            return delegate(step, new Action.Task(state.type(), Settings.empty(state.position())));
        }
        return state.action().accept(new Action.Visitor<>() {
            @Override
            public Outcome task(Action.Task task) {
                return delegate(step, task);
            }

            @Override
            public Outcome terminal(Action.Terminal terminal) {
                throw new IllegalStateException("a terminal is reached, never visited");
            }

            @Override
            public Outcome parallel(Action.Parallel parallel) {
                return Outcome.of(new ParallelRunner(Interpreter.this, step, parallel).run());
            }

            @Override
            public Outcome loop(Action.Loop loop) {
                return new LoopRunner(Interpreter.this, step, loop).run();
            }

            @Override
            public Outcome map(Action.ItemMap map) {
                return Outcome.of(new MapRunner(Interpreter.this, step, map).run());
            }

            @Override
            public Outcome group(Action.Group group) {
                return Outcome.of(new GroupRunner(Interpreter.this, step, group).run());
            }

            @Override
            public Outcome waiting(Action.Wait wait) {
                return Outcome.of(new WaitRunner(step, wait).run());
            }

            @Override
            public Outcome call(Action.Call call) {
                return Outcome.of(new CallRunner(Interpreter.this, step, call).run());
            }
        });
    }

    private Outcome delegate(Step step, Action.Task task) {
        Visit past = step.past();
        boolean onlyAsks = past != null && past.hasQuestion();
        if (!onlyAsks && host.scheduler().catchUp() && step.cancellation().isCancelled()) {
            return Outcome.CANCELLED;
        }
        return Outcome.of(host.executor().attempt(step.work(task)));
    }
}
