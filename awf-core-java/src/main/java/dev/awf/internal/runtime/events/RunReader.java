package dev.awf.internal.runtime.events;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.output.Output;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.UsageQuery;
import dev.awf.internal.journal.UsageRow;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.KeptEvents;
import dev.awf.internal.journal.history.Ledger;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.runtime.request.MaskedInputs;
import dev.awf.internal.spi.StepResult;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Looks at stored runs, from any process. */
public record RunReader(RunStore journal, Directories dirs) {
    private static final int TAIL_BYTES = 64 << 10;
    private static final int MAX_LISTED = 10;

    /**
     * The run that an id, a unique prefix of one, or {@code last} means.
     *
     * @throws CodedException if that is none, or several
     */
    public RunRecord find(String id) {
        boolean last = id.equals("last");
        RunRecord exact = last || id.isEmpty() ? null : findExactly(id);
        if (exact != null) {
            return exact;
        }
        List<RunRecord> found =
                last ? journal.find(new RunQuery().startedIn(dirs.workingDir()).limit(1)) : startingWith(id);
        if (found.isEmpty()) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_FOUND,
                    last ? "no run has been started from this folder" : "no run has the id '" + id + "'",
                    Remedy.LIST_RUNS.text());
        }
        if (found.size() > 1) {
            String matches = found.stream()
                    .limit(MAX_LISTED)
                    .map(run -> "\n  " + run.id() + "  " + run.workflowName())
                    .collect(Collectors.joining());
            throw new CodedException(
                    ErrorCode.RUN_AMBIGUOUS,
                    found.size() + " ids start with '" + id + "':" + matches,
                    "give more of it");
        }
        return found.get(0);
    }

    /** Case counts in an id that a caller has chosen. A generated one may also be given in capitals. */
    private List<RunRecord> startingWith(String prefix) {
        List<RunRecord> found = prefix.isEmpty() ? List.of() : journal.find(RunQuery.byIdPrefix(prefix));
        String lower = prefix.toLowerCase(Locale.ROOT);
        boolean mayBeGenerated = !lower.equals(prefix) && lower.matches("[0-9a-f-]+");
        return found.isEmpty() && mayBeGenerated ? journal.find(RunQuery.byIdPrefix(lower)) : found;
    }

    /** With {@code withOutput} false, the steps' streams are left empty, and no file is read. */
    public RunReport report(RunRecord run, boolean withOutput) {
        History history = History.read(journal, run.id());
        EventCodec codec = codec(run.id());
        return new RunReport(
                run.with(run.details().spending(history.spentWithin(""))),
                run.status() == RunStatus.COMPLETED ? "" : history.currentState(),
                inputs(history),
                history.visits().stream()
                        .filter(visit -> !visit.isItem())
                        .map(visit -> step(visit, history.ledger().at(visit.path()), run, withOutput ? codec : null))
                        .toList(),
                journal.questions().open(run.id()),
                history.rerunOf(),
                journal.awaitedQueues(run.id()));
    }

    /** The id of the run that this one repeats, or empty. It reads only the first event. */
    public String rerunOf(RunRecord run) {
        return History.ofFirstEvent(journal, run.id()).rerunOf();
    }

    /** The inputs as the latest resume left them, masked. */
    public Map<String, @Nullable Object> inputs(RunRecord run) {
        return inputs(
                journal instanceof Journal local
                        ? CompactHistory.read(local, run.id()).history()
                        : History.read(journal, run.id()));
    }

    /** By id, the inputs that each run can be found by, as masked text. It reads no events. */
    public Map<String, Map<String, String>> searchableInputs(List<RunRecord> runs) {
        Map<String, Map<String, String>> all = new HashMap<>();
        journal.searchableInputs(runs.stream().map(RunRecord::id).toList()).forEach((id, stored) -> {
            Map<String, String> shown = new TreeMap<>();
            MaskedInputs.of(stored, List.of(), Secrets::show)
                    .forEach((name, text) -> shown.put(name, Values.text(text)));
            all.put(id, shown);
        });
        return all;
    }

    private static Map<String, @Nullable Object> inputs(History history) {
        return MaskedInputs.of(history.inputs(), history.withheldInputs(), Secrets::show);
    }

    /** The run with this id or second name; null if there is none. */
    public @Nullable RunRecord findExactly(String id) {
        Journal.Alias alias = journal.alias(id);
        return journal.findById(alias == null ? id : alias.runId());
    }

    /**
     * The run with this id or second name.
     *
     * @throws CodedException if there is none
     */
    public RunRecord require(String id) {
        RunRecord run = id.isEmpty() ? null : findExactly(id);
        if (run == null) {
            throw RunStore.notFound(id);
        }
        return run;
    }

    /** How many runs match, and how those that have ended did. */
    public record Statistics(long total, long completed, long failed, long cancelled, Duration averageTime) {}

    public Statistics statistics(RunQuery query) {
        Map<RunStatus, Journal.Tally> tallies = journal.count(query);
        Function<RunStatus, Long> count =
                status -> requireNonNull(tallies.get(status)).runs();
        long ended =
                count.apply(RunStatus.COMPLETED) + count.apply(RunStatus.FAILED) + count.apply(RunStatus.CANCELLED);
        return new Statistics(
                tallies.values().stream().mapToLong(Journal.Tally::runs).sum(),
                count.apply(RunStatus.COMPLETED),
                count.apply(RunStatus.FAILED),
                count.apply(RunStatus.CANCELLED),
                tallies.values().stream()
                        .map(Journal.Tally::time)
                        .reduce(Duration.ZERO, Duration::plus)
                        .dividedBy(Math.max(1, ended)));
    }

    /** The sums of the calls that this project's runs have made from {@code since} up to, but not at, {@code until}. */
    public List<UsageRow> usage(Instant since, Instant until, List<UsageQuery.Key> by) {
        return journal.usage(new UsageQuery(dirs.workingDir(), since, until, by));
    }

    /** {@code id} is what the reader calls the run. */
    public EventFormatter frames(RunRecord run, String id) {
        return new EventFormatter(id, run.workflowName(), codec(run.id()));
    }

    /** All that a visit wrote to one stream, masked, or as much as is stored so far; null if there is no such visit. */
    public @Nullable Output output(RunRecord run, String path, Channel channel) {
        return new VisitOutput(this, run.id(), path, channel).latest();
    }

    /** The same for the visit whose start has the number {@code seq}, even if a resume has taken it back since. */
    public @Nullable Output output(RunRecord run, String path, long seq, Channel channel) {
        return new VisitOutput(this, run.id(), path, channel).startedAt(seq);
    }

    /** For showing what a run has stored. */
    public EventCodec codec(String id) {
        Secrets secrets = new Secrets();
        secrets.addByName(dirs.environment());
        return new EventCodec(journal.spool(id, secrets));
    }

    private static RunReport.Step step(Visit visit, Ledger.Account calls, RunRecord run, @Nullable EventCodec codec) {
        Event end = visit.end();
        if (end == null) {
            return new RunReport.Step(
                    visit.state(),
                    visit.path(),
                    run.status().label(),
                    false,
                    null,
                    "",
                    "",
                    "",
                    visit.startedAt(),
                    null,
                    calls);
        }
        StepResult result = requireNonNull(visit.outcome()).result();
        return new RunReport.Step(
                visit.state(),
                visit.path(),
                result.status().label(),
                KeptEvents.isKept(end),
                result.exitCode(),
                codec == null ? "" : codec.shownTail(end.data(), Channel.STDOUT, TAIL_BYTES),
                codec == null ? "" : codec.shownTail(end.data(), Channel.STDERR, TAIL_BYTES),
                result.failure() == null ? "" : result.failure().message(),
                visit.startedAt(),
                end.at(),
                calls);
    }
}
