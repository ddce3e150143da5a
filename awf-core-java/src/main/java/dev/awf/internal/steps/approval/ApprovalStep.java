package dev.awf.internal.steps.approval;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Durations;
import dev.awf.internal.base.value.Escapes;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepCheck;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.Verdicts;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** {@code type: approval}: asks a question, whose answer is the verdict. */
public final class ApprovalStep implements StepType {
    private static final String REJECT = "reject";
    private static final Descriptor DESCRIPTOR = Descriptor.of(
            "approval",
            Field.required("message", Shape.Simple.TEMPLATE),
            Field.optional("options", new Shape.ListOf(Shape.Simple.TEXT)),
            Verdicts.ROUTES);

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    private static List<String> options(Settings settings) {
        return settings.has("options") ? settings.list("options", String.class) : List.of("approve", REJECT);
    }

    @Override
    public void check(StepCheck check) {
        List<String> options = options(check.settings());
        if (options.isEmpty() || options.contains("") || new HashSet<>(options).size() < options.size()) {
            String message = "'options' of " + check.owner() + " must list one or more distinct words";
            check.problems().error(ErrorCode.INVALID_VALUE, check.settings().position("options"), message, "");
        }
        check.verdicts(options, Set.of(REJECT));
    }

    @Override
    public StepResult run(StepCall call) {
        Duration timeout =
                requireNonNullElse(Durations.parse(call.render("timeout").strip()), Duration.ZERO);
        Question.Answer answer = call.ask(preview(call), options(call.settings()), timeout);
        if (answer != null) {
            return result(answer, call);
        }
        return call.work().cancellation().isCancelled()
                ? StepResult.CANCELLED
                : StepResult.failed(Failure.timeout(call.work().state(), "", timeout));
    }

    private static StepResult result(Question.Answer answer, StepCall call) {
        StepResult.Builder result = Verdicts.result(
                answer.verdict(),
                new DocBuilder()
                        .put("comment", answer.comment())
                        .put("by", answer.by())
                        .build(),
                call.spool());
        return (answer.verdict().equals(REJECT) ? Verdicts.refusal(result) : result).build();
    }

    @Override
    public String preview(StepCall call) {
        return call.render("message");
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        if (!options(call.settings()).contains(output)) {
            throw new IllegalArgumentException(
                    Escapes.quote(call.spool().secrets().mask(output)) + " is none of its options, "
                            + options(call.settings()));
        }
        return result(new Question.Answer(output, "", "stub"), call);
    }
}
