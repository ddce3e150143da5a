package dev.awf.internal.runtime.local;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.interpreter.Scheduler;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.OwnQuestions;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.runtime.executor.IdleDetector;
import dev.awf.internal.runtime.request.ApprovalPrompt;
import dev.awf.internal.runtime.request.RunIds;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.TaskAttempt;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The waits of one execution: timers, retry delays, signals and questions. Once they are all that is left of the run, it
 * marks the run as waiting. It then suspends the execution too, unless a command stays with the run.
 */
final class RunWaits implements Scheduler {
    private static final Duration POLL = Duration.ofMillis(100);

    /** A wait that ends sooner is not worth a checkpoint and a wake. */
    private static final Duration MARGIN = Duration.ofSeconds(5);

    /** What the waits need of their execution. */
    interface Execution {
        /** Marks the run as waiting, and says whether it did. */
        boolean park(List<Wait> waits, @Nullable Instant dueAt);

        /** Unwinds the interpreter without a trace. */
        void suspend();

        boolean isSuspended();
    }

    private final Scheduler scheduler;
    private final Claim claim;
    private final OwnQuestions questions;
    private final RunLog log;
    private final History history;
    private final RunRequest request;
    private final Execution execution;

    private final Mutex taking = new Mutex();

    /** Guards the fields below. */
    private final Mutex lock = new Mutex();

    private final IdleDetector idle = new IdleDetector(lock, this::onIdle);

    private final CatchUp catchUp = new CatchUp(lock, idle);
    private final List<Wait> open = new ArrayList<>();

    /** When the open loops, parallels and calls time out, by their path. */
    private final Map<String, Instant> deadlines = new HashMap<>();

    /** How many visits and attempts are kept from starting, since the run is being handed over. */
    private int held;

    private boolean parked;

    RunWaits(
            Scheduler scheduler,
            Claim claim,
            OwnQuestions questions,
            RunLog log,
            History history,
            RunRequest request,
            Execution execution) {
        this.scheduler = scheduler;
        this.claim = claim;
        this.questions = questions;
        this.log = log;
        this.history = history;
        this.request = request;
        this.execution = execution;
    }

    private @Nullable ApprovalPrompt prompt() {
        return request.waiting() == RunRequest.Waiting.NOT_AT_ALL ? null : request.approvalPrompt();
    }

    private boolean onIdle() {
        if (catchUp.releaseNext()) {
            return true;
        }
        if (parked || (open.isEmpty() && held == 0) || execution.isSuspended()) {
            return false;
        }
        boolean onlyQuestions = open.stream().allMatch(wait -> wait.kind() == Wait.Kind.APPROVAL);
        List<Instant> times = new ArrayList<>(deadlines.values());
        open.stream().map(Wait::until).filter(Objects::nonNull).forEach(times::add);
        if (held > 0) {
            times.add(Instant.now());
        }
        Instant dueAt = times.isEmpty() ? null : Times.roundUp(Collections.min(times));
        boolean leaves = request.stop().isHandingOver();
        if (leaves
                || onlyQuestions
                || dueAt == null
                || dueAt.isAfter(Instant.now().plus(MARGIN))) {
            parked = execution.park(List.copyOf(open), dueAt);
            boolean stays = prompt() != null || request.keepsThrough(open);
            if (parked && (leaves || !stays)) {
                execution.suspend();
            }
        }
        return false;
    }

    /**
     * Returns once the wait's time has come by the machine's clock, the work is cancelled, or what it waits for is there.
     *
     * @param arrival when what it waits for came; null until it has
     */
    private void block(Wait wait, Cancellation cancellation, Supplier<@Nullable Instant> arrival) {
        Instant ended = arrival.get();
        ended = ended == null && wait.isOver(Instant.now()) ? wait.until() : ended;
        if (ended != null) {
            catchUp.awaitTurn(ended, cancellation);
            return;
        }
        IdleDetector.Waiter waiter = idle.new Waiter();
        lock.lock();
        try {
            open.add(wait);
        } finally {
            lock.unlock();
        }
        Cancellation.Registration onCancel = cancellation.onCancel(waiter::wake);
        try (onCancel) {
            // In this order, so that a run with only such waits left is suspended before a test's clock jumps.
            waiter.startResting();
            Cancellation.Registration skipping = scheduler.waitingElsewhere(cancellation);
            try (skipping) {
                while (!waiter.await(nextLook(wait)) && !wait.isOver(Instant.now()) && arrival.get() == null) {
                    idle.recheck();
                }
            }
        } finally {
            lock.lock();
            try {
                waiter.wake();
                open.remove(wait);
                if (parked && !execution.isSuspended()) {
                    parked = false;
                    claim.markRunning();
                }
            } finally {
                lock.unlock();
            }
        }
    }

    /** Once nothing else of the run works, {@link #onIdle} stores it as waiting and due, for any process to wake. */
    @Override
    public boolean holdVisit(Cancellation cancellation) {
        if (!request.stop().isHandingOver()) {
            return false;
        }
        log.flush();
        IdleDetector.Waiter waiter = idle.new Waiter();
        addHeld(1);
        Cancellation.Registration onCancel = cancellation.onCancel(waiter::wake);
        try (onCancel) {
            while (!waiter.await(POLL)) {
                idle.recheck();
            }
        } finally {
            waiter.wake();
            addHeld(-1);
        }
        return true;
    }

    private void addHeld(int change) {
        lock.lock();
        try {
            held += change;
        } finally {
            lock.unlock();
        }
    }

    private Duration nextLook(Wait wait) {
        Instant until = wait.until();
        Instant now = Instant.now();
        return until == null || until.isAfter(now.plus(POLL))
                ? POLL
                : Duration.ofMillis(Math.max(0, Duration.between(now, until).toMillis()) + 1);
    }

    @Override
    public @Nullable Doc await(Wait wait, Cancellation cancellation) {
        log.flush();
        boolean isSignal = wait.kind() == Wait.Kind.SIGNAL;
        Supplier<@Nullable Instant> arrival = () -> {
            Claim.Untaken next = isSignal ? claim.nextSignal(wait.name(), wait.until()) : null;
            return next == null ? null : next.signal().at();
        };
        while (true) {
            if (scheduler.skipsTime() && (wait.until() != null || enclosingDeadline(wait.path()) != null)) {
                Doc unused = arrival.get() != null ? null : scheduler.await(wait, cancellation);
            } else {
                block(wait, cancellation, arrival);
            }
            // Read ahead of the last look, which then finds all that was sent in time.
            boolean over = scheduler.skipsTime() ? wait.until() != null : wait.isOver(now());
            if (cancellation.isCancelled() || execution.isSuspended()) {
                return null;
            }
            Doc signal = isSignal ? take(wait) : null;
            if (over && (wait.kind() == Wait.Kind.RETRY || wait.kind() == Wait.Kind.QUOTA)) {
                boolean unused = holdVisit(cancellation);
            }
            if (signal != null || over) {
                return signal;
            }
        }
    }

    /** Branches that wait for one name take turns here, so that no two get the same signal. */
    private @Nullable Doc take(Wait wait) {
        taking.lock();
        try {
            Claim.Untaken next = claim.nextSignal(wait.name(), wait.until());
            if (next == null) {
                return null;
            }
            Signal sealed = next.signal();
            return log.signalTaken(wait.path(), sealed.with(log.secrets().openData(sealed.data())), next.number());
        } finally {
            taking.unlock();
        }
    }

    /** The answer; null if the time is up or the work is cancelled. After a resume it is the same question still. */
    Question.@Nullable Answer ask(TaskAttempt work, String prompt, List<String> options, Duration timeout) {
        Visit past = history.at(work.path());
        Instant kept = past == null ? null : past.takeDeadline();
        OwnQuestions.Entry entry = past == null ? null : questions.find(log.runId(), past.takeQuestion());
        Question question;
        if (entry == null) {
            Instant deadline = kept != null || timeout.isZero()
                    ? kept
                    : Times.roundUp(Instant.now().plus(timeout));
            question = log.asked(RunIds.next().substring(0, 8), work.path(), prompt, options, deadline);
        } else {
            question = entry.question();
        }
        Instant closes = scheduler.skipsTime() ? null : enclosingDeadline(work.path());
        if (closes != null || entry != null) {
            questions.closeAt(log.runId(), question.id(), closes);
        }
        awaitAnswer(question, closes, work.cancellation());
        return execution.isSuspended() || questions.withdraw(log.runId(), question.id()) ? null : accept(question);
    }

    /** An answer has no time of its own, but it cannot have come after its question closed. */
    private void awaitAnswer(Question question, @Nullable Instant closes, Cancellation cancellation) {
        Supplier<@Nullable Instant> arrival = () -> {
            OwnQuestions.Entry entry = requireNonNull(questions.find(log.runId(), question.id()));
            Instant now = Instant.now();
            Instant latest = closes != null && !closes.isAfter(now) ? closes.minusMillis(1) : now;
            return entry.answer() != null || entry.closed() ? latest : null;
        };
        boolean isOpen = arrival.get() == null && !question.isOverdue(Instant.now()) && !cancellation.isCancelled();
        ApprovalPrompt person = isOpen ? prompt() : null;
        Cancellation.Registration attended =
                person == null ? () -> {} : person.attend(log.runId(), question, log.secrets());
        try (attended) {
            block(new Wait(Wait.Kind.APPROVAL, question.path(), question.deadline(), ""), cancellation, arrival);
        }
    }

    private Question.Answer accept(Question question) {
        OwnQuestions.Entry answered = requireNonNull(questions.find(log.runId(), question.id()));
        Question.Answer sealed = requireNonNull(answered.answer());
        Secrets secrets = log.secrets();
        Question.Answer answer =
                new Question.Answer(secrets.open(sealed.verdict()), secrets.open(sealed.comment()), sealed.by());
        if (!answered.closed()) {
            log.answered(question, answer);
        }
        return answer;
    }

    private @Nullable Instant enclosingDeadline(String path) {
        lock.lock();
        try {
            return VisitPaths.enclosingDeadline(path, deadlines);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Cancellation.Registration limit(String path, Duration time, Runnable action) {
        Visit past = history.at(path);
        Instant kept = past == null ? null : past.takeDeadline();
        Instant deadline = kept != null ? kept : Times.roundUp(now().plus(time));
        if (kept == null) {
            log.deadlineSet(path, deadline);
        } else if (scheduler.skipsTime() && !kept.isAfter(now())) {
            action.run();
            return () -> {};
        }
        lock.lock();
        try {
            deadlines.put(path, deadline);
        } finally {
            lock.unlock();
        }
        // The run does not look idle between the two: the action wakes the threads that it cancels.
        Runnable timeOut = () -> {
            action.run();
            forget(path);
        };
        Cancellation.Registration timer = kept != null && !kept.isAfter(now())
                ? catchUp.hold(kept, timeOut)
                : after(kept == null ? time : Duration.between(now(), kept), timeOut);
        return () -> {
            timer.close();
            forget(path);
        };
    }

    @Override
    public void abandon() {
        execution.suspend();
    }

    @Override
    public boolean catchUp() {
        return catchUp.releaseAll();
    }

    private void forget(String path) {
        lock.lock();
        try {
            deadlines.remove(path);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Instant now() {
        return scheduler.now();
    }

    @Override
    public double random() {
        return scheduler.random();
    }

    @Override
    public void sleep(Duration duration, Cancellation cancellation) {
        scheduler.sleep(duration, cancellation);
    }

    @Override
    public Cancellation.Registration after(Duration delay, Runnable action) {
        return scheduler.after(delay, action);
    }

    @Override
    public Forks forks() {
        return idle.counting(scheduler.forks());
    }
}
