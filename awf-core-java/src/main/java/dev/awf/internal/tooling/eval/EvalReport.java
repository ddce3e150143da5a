package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.spi.Usage;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of an eval.
 *
 * @param failures the runs that have not passed, in the order of the plan
 * @param exitCode that of the signal which stopped the eval; 0 if none did
 * @param failure what kept the eval from going on; null if nothing did
 */
public record EvalReport(
        EvalPlan plan,
        List<Row> rows,
        List<TrialResult> failures,
        int exitCode,
        @Nullable Throwable failure) {
    /**
     * The sums of one variant.
     *
     * @param runs without those that stopping the eval has cancelled, whose calls are in {@code spent} all the same
     * @param median of the runs that have ended; null if none has
     */
    public record Row(
            Variant variant,
            int runs,
            int passed,
            Usage spent,
            long unpricedCalls,
            @Nullable Duration median) {
        public boolean isBelow(BigDecimal rate) {
            return BigDecimal.valueOf(passed).compareTo(rate.multiply(BigDecimal.valueOf(runs))) < 0;
        }

        Map<String, @Nullable Object> toData() {
            return new DocBuilder()
                    .put("inputs", variant.shown())
                    .put("runs", runs)
                    .put("passed", passed)
                    .put("tokens_used", spent.tokens())
                    .put("cost_usd", Num.of(spent.costUsd()))
                    .put("unpriced_calls", unpricedCalls)
                    .put("median_ms", median == null ? null : median.toMillis())
                    .build();
        }
    }

    static EvalReport of(EvalPlan plan, List<TrialResult> results, int exitCode, @Nullable Throwable failure) {
        boolean stopped = exitCode != 0;
        IdentityHashMap<Variant, List<TrialResult>> byVariant = new IdentityHashMap<>();
        for (TrialResult result : results) {
            byVariant
                    .computeIfAbsent(result.trial().variant(), variant -> new ArrayList<>())
                    .add(result);
        }
        return new EvalReport(
                plan,
                plan.variants().stream()
                        .map(variant -> row(variant, byVariant.getOrDefault(variant, List.of()), stopped))
                        .toList(),
                results.stream()
                        .filter(result -> !result.passed() && !result.wasCutShort(stopped))
                        .toList(),
                exitCode,
                failure);
    }

    private static Row row(Variant variant, List<TrialResult> all, boolean stopped) {
        List<TrialResult> counted =
                all.stream().filter(result -> !result.wasCutShort(stopped)).toList();
        return new Row(
                variant,
                counted.size(),
                (int) counted.stream().filter(TrialResult::passed).count(),
                all.stream().map(TrialResult::spent).reduce(Usage.NONE, Usage::plus),
                all.stream().mapToLong(TrialResult::unpricedCalls).sum(),
                median(counted));
    }

    private static @Nullable Duration median(List<TrialResult> results) {
        List<Duration> times = new ArrayList<>();
        for (TrialResult result : results) {
            RunRecord run = result.run();
            if (run != null && run.status().hasEnded()) {
                times.add(run.duration());
            }
        }
        Collections.sort(times);
        int size = times.size();
        return size == 0
                ? null
                : times.get((size - 1) / 2).plus(times.get(size / 2)).dividedBy(2);
    }

    /** How many of the planned runs are counted. */
    public int runs() {
        return rows.stream().mapToInt(Row::runs).sum();
    }

    public Map<String, @Nullable Object> toData() {
        return new DocBuilder()
                .put("id", plan.id())
                .put("planned_runs", plan.runs())
                .put("variants", rows.stream().map(Row::toData).toList())
                .put("failures", failures.stream().map(TrialResult::toData).toList())
                .build();
    }
}
