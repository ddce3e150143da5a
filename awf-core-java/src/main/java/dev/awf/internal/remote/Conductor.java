package dev.awf.internal.remote;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.engine.Ending;
import dev.awf.internal.engine.Host;
import dev.awf.internal.engine.Interpreter;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.Checkpoint;
import dev.awf.internal.history.Codec;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.run.Ends;
import dev.awf.internal.run.StopSwitch;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.step.MarkedSecrets;
import dev.awf.internal.trace.Span;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One execution of a run: the interpreter, hosted by code that a cluster replays.
 *
 * <p>Whatever changes which {@link Substrate} calls are made, or their order, breaks the runs that are under way when
 * workers are upgraded. That goes for the interpreter too. See the manual's page on the architecture.
 */
public final class Conductor {
    /** How an execution ends. */
    public sealed interface Exit {}

    /** The run has ended, or is interrupted. */
    public record Stopped(Summary summary) implements Exit {}

    /** The run goes on with an empty history. */
    public record Afresh(Brief brief) implements Exit {}

    private final Substrate substrate;
    private final Site site;
    private final Brief brief;
    private final Instant startedAt;
    private final Bundle bundle;
    private final Codec codec;
    private final Chronicle chronicle;
    private final RunLog log;
    private final Strands strands;
    private final Inbox inbox;
    private final Dispatcher dispatcher;
    private final Cancellation work = new Cancellation();
    private Summary summary;
    private @Nullable Summary stopped;

    /** If this throws, the worker cannot take the run, and another may. */
    public Conductor(Substrate substrate, Site site, Brief brief) {
        this.substrate = substrate;
        this.site = site;
        this.brief = brief;
        summary = brief.summary();
        startedAt = summary.startedAt(substrate.startedAt());
        String bundleName = site.volume.put(Json.write(brief.bundle().fields()));
        bundle = site.bundle(bundleName);
        Doc carried = requireNonNullElse(brief.carried(), Doc.of(null));
        // None from the environment, which differs between the workers that replay this.
        Secrets secrets = Secrets.travelling(carried.texts("secrets"));
        brief.inputs().addTo(secrets);
        new MarkedSecrets(bundle.workflow(0), site.loader.registry())
                .addTo(secrets, brief.inputs().values(), Map.of());
        codec = new Codec(site.volume.spool(secrets));
        chronicle = new Chronicle(substrate, brief, bundle.hasBudget());
        log = new RunLog(chronicle, codec, chronicle::tell, () -> {});
        strands = new Strands(substrate, carried.child("deadlines"));
        inbox = new Inbox(substrate, strands, log, summary.questions());
        Orders orders = new Orders(substrate.runId(), brief, bundleName, bundle, site.loader.registry(), secrets);
        dispatcher = new Dispatcher(substrate, strands, inbox, chronicle, orders, codec);
    }

    public void onAnswer(Doc signal) {
        inbox.receive(signal);
    }

    /** The interpreter has threads of its own. This one records what they have done each time that they come to wait. */
    public Exit run() {
        if (brief.carried() == null && !substrate.isReplaying()) {
            site.rig
                    .audit()
                    .started(
                            record(summary),
                            user(),
                            brief.inputs(),
                            codec.spool().secrets(),
                            site::warn);
        }
        passOnCancel();
        strands.start(this::interpret);
        while (true) {
            passOnCancel();
            chronicle.record();
            if (stopped != null) {
                substrate.publish(stopped);
                return new Stopped(stopped);
            }
            if (canStartAfresh()) {
                return new Afresh(next());
            }
            if (isSummaryStale()) {
                summary = current();
                substrate.publish(summary);
            }
            substrate.await(() -> stopped != null
                    || chronicle.hasUnrecorded()
                    || hasNewCancel()
                    || canStartAfresh()
                    || isSummaryStale());
        }
    }

    private boolean hasNewCancel() {
        return !work.isCancelled() && substrate.cancelledBy() != null;
    }

    private void passOnCancel() {
        if (hasNewCancel()) {
            work.cancel();
        }
    }

    private boolean canStartAfresh() {
        return dispatcher.isHoldingBack() && strands.allRestBut(0) && substrate.cancelledBy() == null;
    }

    private RunStatus status() {
        return !inbox.open().isEmpty() && !dispatcher.isHoldingBack() && strands.allRestBut(0)
                ? RunStatus.WAITING
                : RunStatus.RUNNING;
    }

    private boolean isSummaryStale() {
        return summary.status() != status() || !summary.questions().equals(inbox.open());
    }

    private Summary current() {
        return summary.at(startedAt, substrate.now(), status(), inbox.open());
    }

    private Brief next() {
        Doc carried = new Doc(Map.of("secrets", codec.spool().secrets().known(), "deadlines", strands.deadlines()));
        return new Brief(
                current(),
                brief.bundle(),
                brief.inputs(),
                brief.traceparent(),
                brief.opening(),
                brief.resumes(),
                substrate.executionId(),
                chronicle.seq(),
                new Doc(Checkpoint.take(chronicle.history())),
                chronicle.memos(),
                carried);
    }

    /** As on one machine, a failure of AWF itself records no end, which leaves the run interrupted and so resumable. */
    private void interpret() {
        try {
            Ending ending = new Interpreter(host())
                    .run(bundle.workflow(0), brief.inputs().values(), new Span.Off(""), work);
            stopped = end(ending);
        } catch (RuntimeException e) {
            CodedException trouble = e instanceof CodedException known
                    ? known
                    : new CodedException(ErrorCode.UNMAPPED, "AWF could not go on: " + e, "", e);
            stopped = summary.at(startedAt, substrate.now(), RunStatus.INTERRUPTED, List.of())
                    .troubled(trouble, codec.spool().secrets());
        }
    }

    private Host host() {
        return new Host(
                substrate.runId(),
                startedAt,
                strands,
                new RecordedSurroundings(
                        substrate, site.surroundings(bundle), codec.spool().secrets()),
                dispatcher,
                log,
                Checkpoint.restore(brief.checkpoint(), brief.carried() != null),
                codec,
                new Cancellation(),
                () -> false,
                (state, scope) -> false);
    }

    private Summary end(Ending ending) {
        RunRecord.End end = Ends.of(ending, codec.spool().secrets(), StopSwitch.INTERRUPTED);
        String by = requireNonNullElse(substrate.cancelledBy(), "");
        log.ended(end, Ends.restartPath(ending, chronicle::history, bundle.workflow(0)), by);
        Summary ended =
                summary.at(startedAt, substrate.now(), end.status(), List.of()).ended(end);
        if (!substrate.isReplaying()) {
            site.rig.audit().ended(record(ended), user(), by, Duration.between(startedAt, substrate.now()), site::warn);
        }
        return ended;
    }

    private RunRecord record(Summary of) {
        return of.toRecord(substrate.runId(), startedAt, null);
    }

    private String user() {
        return brief.opening().has("user")
                ? brief.opening().text("user")
                : record(summary).starter().user();
    }
}
