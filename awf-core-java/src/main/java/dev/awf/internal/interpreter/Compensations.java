package dev.awf.internal.interpreter;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.Compensation;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.StepResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** Keeps, for each visit that succeeds and has a {@code compensate}, what its undoing will need. */
final class Compensations implements Interceptor {
    /** Sorted by path, so that those within a scope lie together. */
    private final NavigableMap<String, Compensation> pending = new TreeMap<>();

    private final Mutex lock = new Mutex();
    private long count;

    Compensations(History history) {
        history.pendingCompensations().forEach(each -> pending.put(each.path(), each));
        count = history.compensationCount();
    }

    @Override
    public Outcome intercept(Step step, Function<Step, Outcome> next) {
        Outcome outcome = next.apply(step);
        StateRef undo = step.state().compensate();
        if (undo != null && outcome.result().succeeded()) {
            step.frame().results().record(step.state().name(), outcome::result);
            add(step, snapshot(step.frame().workflow().state(undo.name()), step.frame()));
        }
        return outcome;
    }

    private void add(Step step, DocBuilder data) {
        lock.lock();
        try {
            Compensation compensation = new Compensation(
                    ++count, step.path(), new Doc(data.put("number", count).build()));
            pending.put(step.path(), compensation);
            step.host().log().compensationPlanned(compensation);
        } finally {
            lock.unlock();
        }
    }

    /** Hands over those within a scope, newest first. What a clean-up itself does is never undone. */
    List<Compensation> takeWithin(String scope) {
        lock.lock();
        try {
            List<Compensation> taken = new ArrayList<>();
            for (Compensation each : pending.tailMap(scope).values()) {
                if (!each.path().startsWith(scope)) {
                    break;
                }
                if (!VisitPaths.isInCleanup(each.path().substring(scope.length()))) {
                    taken.add(each);
                }
            }
            taken.forEach(each -> pending.remove(each.path()));
            if (taken.size() > 1) {
                taken.sort(Comparator.comparingLong(Compensation::number).reversed());
            }
            return taken;
        } finally {
            lock.unlock();
        }
    }

    private static DocBuilder snapshot(State undo, Frame frame) {
        EventCodec codec = frame.host().codec();
        boolean plain = undo.pre().isEmpty() && undo.post().isEmpty() && undo.timeout() == null;
        Predicate<String> wanted = plain && undo.action() instanceof Action.Task task
                ? frame.host().executor().reads(task)
                : state -> true;
        List<Object> calls = new ArrayList<>();
        List<Invocation> chain = frame.instance().invocation.chain();
        for (Invocation callee : chain.subList(1, chain.size())) {
            calls.add(Map.of(
                    "path",
                    callee.path(),
                    "workflow",
                    EventCodec.write(callee.workflow().origin())));
        }
        return new DocBuilder()
                .put("state", undo.name())
                .put("states", ScopeSnapshot.states(frame, wanted))
                .putIfAny(
                        "unread",
                        frame.results().keySet().stream()
                                .filter(wanted.negate())
                                .toList())
                .putIfAny("loop", codec.seal(Values.mapLeaves(frame.loop(), leaf -> leaf)))
                .putIfAny("queue", frame.placement().queue())
                .putIfAny("worktree", frame.placement().worktree())
                .putIfAny("calls", calls)
                .putIfAny("inputs", calls.isEmpty() ? null : codec.seal(frame.instance().inputs));
    }

    /** What the undoing state sees. {@code ended} is the frame that cleans up, in its own workflow or in a caller. */
    static Frame frameOf(Compensation compensation, Frame ended) {
        Doc data = compensation.data();
        Host host = ended.host();
        WorkflowInstance instance = ended.instance();
        List<Doc> calls = data.children("calls");
        List<Doc> further = calls.subList(instance.depth(), calls.size());
        for (Doc call : further) {
            WorkflowModel callee = host.runEnvironment().load(EventCodec.origin(call.child("workflow")));
            Map<String, Object> inputs = new LinkedHashMap<>();
            Values.map(host.codec().open(data.get("inputs")))
                    .forEach((name, value) -> inputs.put(name, requireNonNull(value)));
            instance = instance.call(callee, call.text("path"), inputs);
        }
        Frame seen = Frame.of(host, instance, ended.span(), ended.placement().on(data.text("queue")));
        StateResults results = seen.results();
        // An edit may have the undoing state read more than was kept for it. The latest results then stand in.
        for (String state : further.isEmpty() ? data.texts("unread") : List.<String>of()) {
            StepResult latest = ended.results().of(state);
            if (latest != null) {
                results.record(state, () -> latest);
            }
        }
        data.child("states")
                .fields()
                .forEach((state, stored) ->
                        results.record(state, () -> host.codec().result(Doc.of(stored))));
        Fields loop = ScopeSnapshot.loop(host.codec().open(data.get("loop")));
        return seen.inRound(loop).after(ended.ending());
    }
}
