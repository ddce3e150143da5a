package dev.awf.internal.journal.history;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.journal.Event;
import dev.awf.internal.spi.Status;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a run stands, as data from which the interpreter can go on. Only the visits on the way to what is open are
 * kept one by one; all before them become a {@link VisitSummary}. So a loop's millionth round costs no more than its first.
 * An open map keeps how each of its items has ended, since its result lists them all.
 */
public final class Checkpoint {
    private Checkpoint() {}

    public static Map<String, @Nullable Object> take(History history) {
        DocBuilder data = inside(history.root(), history, new DocBuilder())
                .putIfAny("key_renewals", history.keyRenewals == 0 ? null : history.keyRenewals)
                .putIfAny("reopenings", history.reopenings == 0 ? null : history.reopenings);
        history.compensations.write(data);
        data.putIfAny("ledger", history.ledger == null ? null : history.ledger().checkpoint(history));
        return data.build();
    }

    /** With {@code seamless} the run has never really stopped, and so nothing that it has begun begins again. */
    public static History restore(Doc checkpoint, boolean seamless) {
        History history = new History();
        history.seamless = seamless;
        history.keyRenewals = checkpoint.integer("key_renewals");
        history.reopenings = checkpoint.integer("reopenings");
        history.compensations.restore(checkpoint);
        if (checkpoint.has("ledger")) {
            history.ledger().restore(checkpoint.child("ledger"));
        }
        restoreInside(checkpoint, history.root(), history);
        return history;
    }

    private static Map<String, @Nullable Object> write(Visit visit, History history) {
        DocBuilder data = new DocBuilder()
                .put("path", visit.path())
                .put("state", visit.state())
                .put("type", visit.type())
                .put("attempt", visit.attempt)
                .putIfAny("underway", visit.underway)
                .putIfAny("announced", visit.announced)
                .putIfAny("plan", visit.plan == null ? null : visit.plan.fields())
                .putIfAny("takes_edited_items", visit.takesEditedItems)
                .putIfAny("items_warning", visit.itemsWarning)
                .putIfAny("executed", visit.executed == null ? null : visit.executed.fields())
                .putIfAny("end", visit.end == null ? null : visit.end.data().fields());
        if (!visit.isFinished()) {
            writeProgress(visit, data);
        }
        return inside(visit, history, data).build();
    }

    private static void writeProgress(Visit visit, DocBuilder data) {
        Instant retryAt = visit.retryAt();
        data.put("started_at", visit.startedAt.toEpochMilli())
                .putIfAny("first_attempt", visit.firstAttempt == 1 ? null : visit.firstAttempt)
                .putIfAny("question", visit.question)
                .putIfAny("deadline", visit.deadline == null ? null : visit.deadline.toEpochMilli())
                .putIfAny("waiting", visit.waiting == null ? null : visit.waiting.fields())
                .putIfAny("quota_wait", visit.quotaWait == null ? null : visit.quotaWait.fields())
                .putIfAny("signal", visit.signal == null ? null : visit.signal.fields());
        if (retryAt != null) {
            data.put("retrying", Map.of("until", Times.withMillis(retryAt)));
        }
    }

    private static void restoreProgress(Doc stored, Visit visit) {
        visit.startedAt = Instant.ofEpochMilli(stored.whole("started_at"));
        visit.firstAttempt = Math.max(1, stored.integer("first_attempt"));
        visit.question = stored.text("question");
        visit.deadline = stored.has("deadline") ? Instant.ofEpochMilli(stored.whole("deadline")) : null;
        visit.waiting = stored.has("waiting") ? stored.child("waiting") : null;
        visit.quotaWait = stored.has("quota_wait") ? stored.child("quota_wait") : null;
        visit.signal = stored.has("signal") ? stored.child("signal") : null;
        visit.retrying = stored.has("retrying")
                ? new Event(Event.Kind.STEP_RETRYING, Instant.EPOCH, visit.path(), stored.child("retrying"))
                : null;
    }

    /** An undoing that has finished is left out, along with its compensation. */
    private static void writeCleanup(Cleanup cleanup, History history, DocBuilder data) {
        List<Map<String, @Nullable Object>> visits = cleanup.visits().stream()
                .filter(visit -> !visit.isFinished() || VisitPaths.undoNumber(visit.path()) < 0)
                .map(visit -> write(visit, history))
                .toList();
        data.put("cleanup", Map.of("ending", cleanup.ending().fields(), "children", visits));
    }

    private static DocBuilder inside(Visit visit, History history, DocBuilder data) {
        boolean over = visit.isFinished() || visit.executed != null;
        List<Visit> current = visit.currentChildren();
        List<Visit> kept = visit.children;
        if (visit.path().isEmpty() || visit.isCall()) {
            // An open visit may yet be forgotten. The finished one before it then says where to go on.
            int last = current.size() - 1;
            int first = last > 0 && !current.get(last).isFinished() ? last - 1 : last;
            kept = over || current.isEmpty() ? List.of() : current.subList(first, current.size());
            if (!kept.isEmpty()) {
                VisitSummary earlier = history.summaryBefore(kept.get(0).scope());
                data.put(
                        "before",
                        VisitSummary.of(earlier, current.subList(0, first)).toData());
            }
        } else if (visit.isMap()) {
            List<Visit> items = over ? List.of() : current;
            kept = items.stream().filter(item -> !item.isFinished()).toList();
            data.putIfAny(
                    "ended_items",
                    items.stream()
                            .filter(Visit::isFinished)
                            .map(item -> requireNonNull(item.end).data().fields())
                            .toList());
        } else if (over || visit.isLoop()) {
            kept = over || current.isEmpty()
                    ? List.of()
                    : history.in(current.get(current.size() - 1).scope());
            if (kept.size() > visit.children.size()) {
                throw CodedException.damagedRun(new IllegalStateException("a round lies outside its loop"));
            }
            List<Visit> folded =
                    over ? visit.contents() : visit.children.subList(0, visit.children.size() - kept.size());
            data.putIfAny(
                            "fold",
                            folded.isEmpty() && visit.summary == null
                                    ? null
                                    : VisitSummary.of(visit.summary, folded).toData())
                    .put(
                            "rounds",
                            kept.isEmpty()
                                    ? visit.summarizedRounds
                                    : VisitPaths.roundOf(kept.get(0).scope()));
        }
        Cleanup cleanup = visit.cleanup();
        if (cleanup != null && !over) {
            writeCleanup(cleanup, history, data);
        }
        DocBuilder groups = new DocBuilder();
        visit.processGroups.forEach((group, since) -> groups.put(group.toString(), since.toEpochMilli()));
        return data.putIfAny("groups", groups.build())
                .putIfAny(
                        "children",
                        kept.stream().map(child -> write(child, history)).toList());
    }

    private static void restoreInside(Doc data, Visit visit, History history) {
        Doc groups = data.child("groups");
        for (String group : groups.fields().keySet()) {
            visit.processGroups.put(groupId(group), Instant.ofEpochMilli(groups.whole(group)));
        }
        for (Doc end : data.children("ended_items")) {
            String path = VisitPaths.item(visit.path(), visit.attempt, end.whole("index"));
            Visit item = new Visit(path, visit.state(), visit.type(), Instant.EPOCH);
            restoreEnd(end, item);
            history.tree.add(item, visit);
        }
        restoreChildren(data, visit, history);
        if (data.has("cleanup")) {
            Doc cleanup = data.child("cleanup");
            visit.addCleanup(visit.innerScope(), new Cleanup(cleanup.child("ending"), new ArrayList<>()));
            restoreChildren(cleanup, visit, history);
        }
    }

    private static int groupId(String stored) {
        try {
            return Integer.parseInt(stored);
        } catch (NumberFormatException e) {
            throw CodedException.damagedRun(e);
        }
    }

    private static void restoreEnd(Doc end, Visit visit) {
        boolean well = end.text("status").equals(Status.COMPLETED.label());
        visit.end =
                new Event(well ? Event.Kind.STEP_COMPLETED : Event.Kind.STEP_FAILED, Instant.EPOCH, visit.path(), end);
    }

    private static void restoreChildren(Doc data, Visit visit, History history) {
        for (Doc stored : data.children("children")) {
            Visit child = new Visit(stored.text("path"), stored.text("state"), stored.text("type"), Instant.EPOCH);
            child.attempt = stored.integer("attempt");
            child.underway = stored.flag("underway") || history.seamless;
            child.announced = stored.flag("announced");
            child.plan = stored.has("plan") ? stored.child("plan") : null;
            child.takesEditedItems = stored.flag("takes_edited_items");
            child.itemsWarning = stored.text("items_warning");
            child.executed = stored.has("executed") ? stored.child("executed") : null;
            child.summary = stored.has("fold") ? VisitSummary.of(stored.child("fold")) : null;
            child.summarizedRounds = stored.whole("rounds");
            if (stored.has("end")) {
                restoreEnd(stored.child("end"), child);
            }
            restoreProgress(stored, child);
            history.tree.add(child, visit);
            if (data.has("before")) {
                history.summaries.put(child.scope(), VisitSummary.of(data.child("before")));
            }
            restoreInside(stored, child, history);
        }
    }
}
