package dev.awf.internal.journal.history;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.Event;
import dev.awf.internal.spi.LedgerLine;
import dev.awf.internal.spi.Usage;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One run's model calls, added up by path. A call at {@code each[3]/ask} counts there, in the item {@code each[3]}, in
 * {@code each}, and in the run, whose path is empty. A resume forgets no call. Safe for any thread.
 */
public final class Ledger {
    /**
     * The calls at one path and inside it.
     *
     * @param provider that of the latest call at the path itself; empty if it only encloses calls
     * @param model likewise
     * @param replayed whether a recording has answered any of the calls
     */
    public record Account(long calls, Usage usage, String provider, String model, boolean replayed) {
        public static final Account NONE = new Account(0, Usage.NONE, "", "", false);

        static Account of(Doc stored) {
            return new Account(
                    stored.whole("calls"),
                    Usage.of(stored.child("usage")),
                    stored.text("provider"),
                    stored.text("model"),
                    stored.flag("replayed"));
        }

        Map<String, @Nullable Object> toData() {
            return new DocBuilder()
                    .put("calls", calls)
                    .put("usage", usage.toData())
                    .putIfAny("provider", provider)
                    .putIfAny("model", model)
                    .putIfAny("replayed", replayed)
                    .build();
        }

        Account plus(Account later) {
            Account latest = later.provider.isEmpty() ? this : later;
            return new Account(
                    calls + later.calls,
                    usage.plus(later.usage),
                    latest.provider,
                    latest.model,
                    replayed || later.replayed);
        }
    }

    private final Map<String, Account> accounts = new HashMap<>();

    /** Whether an event is a line of the ledger. Stores of format 1 have their lines in memos. */
    public static boolean isLine(Event event) {
        return event.kind().isModelCall()
                || (event.kind() == Event.Kind.MEMO && event.data().has("accounts"));
    }

    /** Adds an event for which {@link #isLine} holds. */
    public synchronized void add(Event line) {
        LedgerLine call = LedgerLine.of(line.data());
        long calls =
                line.kind() == Event.Kind.MODEL_CALL_STARTED ? 1 : line.data().whole("calls");
        boolean replayed = call.replayed() || line.data().get("replayed") instanceof Number;
        for (String path : VisitPaths.around(line.path())) {
            boolean own = path.equals(line.path());
            accounts.merge(
                    path,
                    new Account(calls, call.usage(), own ? call.provider() : "", own ? call.model() : "", replayed),
                    Account::plus);
        }
    }

    public synchronized Account at(String path) {
        return accounts.getOrDefault(path, Account.NONE);
    }

    /** The accounts at these paths, for {@link #restore}. */
    public synchronized Map<String, @Nullable Object> toData(Collection<String> paths) {
        Map<String, @Nullable Object> data = new TreeMap<>();
        paths.stream().filter(accounts::containsKey).forEach(path -> data.put(path, at(path).toData()));
        return data;
    }

    /** The accounts that can still grow or be asked for: all but those of finished visits, and of a loop's rounds. */
    synchronized Map<String, @Nullable Object> checkpoint(History history) {
        return toData(accounts.keySet().stream()
                .filter(path -> VisitPaths.around(path).stream()
                        .map(history::at)
                        .noneMatch(visit -> visit != null && visit.isFinished()))
                .filter(path ->
                        !VisitPaths.isItem(path) || !history.tree.parentOf(path).isLoop())
                .toList());
    }

    public synchronized void restore(Doc stored) {
        stored.fields().forEach((path, account) -> accounts.put(path, Account.of(Doc.of(account))));
    }
}
