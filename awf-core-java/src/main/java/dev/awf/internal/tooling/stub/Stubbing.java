package dev.awf.internal.tooling.stub;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.runtime.executor.RuntimeServices;
import dev.awf.internal.runtime.executor.StepStubs;
import dev.awf.internal.runtime.executor.VirtualScheduler;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.TaskAttempt;
import dev.awf.internal.steps.agent.CallRecording;
import dev.awf.internal.steps.agent.ChatPrompt;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each attempt of one run its stub, and notes what every attempt asked for. Safe for any thread. */
public final class Stubbing implements StepStubs {
    /** So long that every timeout and every other branch of the run comes first. */
    private static final Duration FOR_EVER = Duration.ofDays(36_500);

    private final Map<String, StubScript> stubs;
    private final Unstubbed unstubbed;
    private final NameIndex names;
    private final VirtualScheduler clock = new VirtualScheduler();
    private final Map<Series, Integer> attempts = new ConcurrentHashMap<>();
    private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
    private final Queue<Miss> misses = new ConcurrentLinkedQueue<>();

    /** The attempts that take their turns in one list of stubs. */
    private record Series(
            String name,
            List<VisitNames.Part> items,
            @Nullable Object group) {}

    /**
     * What an attempt asked for: its command, prompt or operation, with the values in place.
     *
     * @param items those of the maps that it ran in
     * @param masked the text without the run's secrets
     */
    public record Request(String path, List<VisitNames.Part> items, String text, String masked) {}

    /** A visit that had no stub and could not run. */
    public record Miss(String path, String state, StateKind kind) {}

    /** {@code stubs} has the scripts by the {@link VisitNames names} of their visits. */
    public Stubbing(Map<String, StubScript> stubs, Unstubbed unstubbed) {
        this.stubs = stubs;
        this.unstubbed = unstubbed;
        names = new NameIndex(Stream.concat(stubs.keySet().stream(), unstubbed.real().stream())
                .toList());
    }

    /** These services with the stubs, and with a clock that skips time. */
    public RuntimeServices over(RuntimeServices others) {
        return new RuntimeServices(() -> clock, this, others.tracer(), others.audit());
    }

    public Duration skipped() {
        return clock.skipped();
    }

    /** In the order of their items, since the order in which items get to a state differs between runs. */
    public List<Request> requests(String name) {
        return requests.stream()
                .filter(request -> VisitNames.names(name, request.path()))
                .sorted(Comparator.comparing(Stubbing::indexes, Arrays::compare))
                .toList();
    }

    private static long[] indexes(Request request) {
        return request.items().stream()
                .mapToLong(item -> requireNonNull(item.index()))
                .toArray();
    }

    public List<Miss> misses() {
        return List.copyOf(misses);
    }

    /** Null if the visit has no stub, or a more specific name has it run for real. */
    private @Nullable String stubName(String path) {
        String best = names.best(path);
        return best != null && stubs.containsKey(best) ? best : null;
    }

    private boolean isolates() {
        return unstubbed instanceof Unstubbed.RunsOnly;
    }

    @Override
    public boolean replaces(String path) {
        return stubName(path) != null;
    }

    @Override
    public boolean skipsWorktrees() {
        return isolates();
    }

    @Override
    public StepResult attempt(StepCall call, @Nullable StepType type) {
        TaskAttempt work = call.work();
        if (work.hook()) {
            return isolates()
                    ? StepResult.builder().build()
                    : requireNonNull(type).run(call);
        }
        String name = stubName(work.path());
        boolean isUnanswered = isolates() && StateKind.of(call) == StateKind.APPROVAL;
        if (names.best(work.path()) == null && !isUnanswered && !unstubbed.mayRun(call)) {
            return miss(call);
        }
        List<VisitNames.Part> items = VisitNames.itemsAround(work);
        String asked = type == null ? "" : type.preview(call);
        requests.add(
                new Request(work.path(), items, asked, call.spool().secrets().mask(asked)));
        share(call);
        StandIn standIn = new StandIn(call, type, clock);
        if (name == null) {
            return isUnanswered ? unanswered(standIn) : requireNonNull(type).run(call);
        }
        StubResult stub = requireNonNull(stubs.get(name))
                .next(call, group -> attempts.merge(new Series(name, items, group), 1, Integer::sum));
        try {
            return standIn.perform(stub);
        } catch (IllegalArgumentException e) {
            throw new StubMismatchException(name, call, e);
        }
    }

    /** The first agent of a run settles these for all the others, even if it has a stub. */
    private void share(StepCall call) {
        ChatPrompt unused = call.shared(ChatPrompt.class, () -> (answer, cancellation) -> null);
        if (unstubbed instanceof Unstubbed.RunsMost most && most.recording() != null) {
            CallRecording unusedToo = call.shared(CallRecording.class, () -> requireNonNull(most.recording()));
        }
    }

    private StepResult unanswered(StandIn standIn) {
        StepResult cutShort = standIn.spend(FOR_EVER);
        return cutShort == null ? miss(standIn.call()) : cutShort;
    }

    private StepResult miss(StepCall call) {
        misses.add(new Miss(call.work().path(), call.work().state(), StateKind.of(call)));
        return StepResult.failed(
                call.failure(ErrorCode.RUN_FAILED, "it has no stub").withReach(Failure.Reach.FATAL));
    }
}
