package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.interpreter.StoredStates;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.spi.LedgerLine;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Decides whether a run that has stopped has passed its case, and says why not. */
record RunJudge(EvalPlan plan, PassCondition pass, Secrets allSecrets) {
    private static final int SHOWN_CHARS = 200;

    TrialResult judge(EvalPlan.Trial trial, RunRecord run) {
        History history = new History();
        AtomicLong unpriced = new AtomicLong();
        RunStore store = plan.service().runs().journal();
        store.read(run.id(), event -> {
            history.apply(event);
            if (event.kind() == Event.Kind.MODEL_CALL_ENDED) {
                LedgerLine call = LedgerLine.of(event.data());
                unpriced.addAndGet(call.priced() || call.usage().isNone() ? 0 : 1);
            }
        });
        RunRecord.End end = run.end();
        String reason;
        if (end == null) {
            reason = unfinished(run);
        } else if (end.cause() != null) {
            reason = end.cause().message() + " [" + end.cause().code().id() + "]";
        } else {
            reason = check(trial, end, history, new EventCodec(store.spool(run.id(), plan.secretsOf(trial.inputs()))));
        }
        return new TrialResult(trial, run, reason, unpriced.get());
    }

    private static String unfinished(RunRecord run) {
        String waits = run.details().waits().stream()
                .map(wait -> wait.path() + " (" + wait.kind().label() + ")")
                .collect(Collectors.joining(", "));
        return "left " + run.status().label() + (waits.isEmpty() ? "" : " at " + waits);
    }

    private String check(EvalPlan.Trial trial, RunRecord.End end, History history, EventCodec codec) {
        UnaryOperator<String> mask =
                text -> allSecrets.mask(codec.spool().secrets().mask(text));
        Object expected = trial.of().expectedValue();
        PassCondition.Verdict verdict = pass.judge(
                end.unmaskedResult() == null ? end.result() : end.unmaskedResult(),
                expected,
                trial.inputs().values(),
                () -> StoredStates.of(history, plan.workflow(), codec));
        if (verdict.holds()) {
            return "";
        }
        List<String> lines = new ArrayList<>();
        lines.add(
                verdict.fault().isEmpty()
                        ? "the condition does not hold"
                        : "the condition cannot be evaluated: " + mask.apply(verdict.fault()));
        if (end.result() != null) {
            lines.add("result:   " + shortened(Json.write(mask.apply(end.result()))));
        }
        if (pass.reads("expected")) {
            lines.add("expected: " + shortened(mask.apply(Json.write(Values.mapText(expected, mask)))));
        }
        return String.join("\n", lines);
    }

    private static String shortened(String masked) {
        return masked.length() <= SHOWN_CHARS ? masked : Values.cut(masked, SHOWN_CHARS) + "…";
    }
}
