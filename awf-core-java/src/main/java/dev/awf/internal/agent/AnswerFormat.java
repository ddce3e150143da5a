package dev.awf.internal.agent;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.output.Spool;
import dev.awf.internal.source.Node;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.Json;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.JsonSchema;
import dev.awf.internal.value.Values;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code output_format} and {@code output_schema} make of an answer. */
record AnswerFormat(String format, @Nullable Node schema, Spool spool) {
    private static final int QUOTED_CHARS = 200;

    static AnswerFormat of(StepCall call) {
        Node schema = call.settings().get("output_schema", Node.class);
        return new AnswerFormat(schema != null ? "json" : call.settings().text("output_format"), schema, call.spool());
    }

    static void check(StepCheck check) {
        Node schema = check.settings().get("output_schema", Node.class);
        try {
            if (schema != null) {
                JsonSchema unused = new JsonSchema(schema.data());
            }
        } catch (EvaluationException e) {
            String message = "'output_schema' of " + check.owner() + " is not a JSON Schema: " + e.getMessage();
            check.problems().error(ErrorCode.INVALID_VALUE, check.settings().position("output_schema"), message, "");
        }
    }

    boolean wantsJson() {
        return format.equals("json");
    }

    /** What follows the prompt. */
    String instruction() {
        return schema == null
                ? ""
                : "\n\nAnswer with only a JSON value that fits this JSON Schema:\n" + Json.write(schema.data());
    }

    /** Puts the answer into the result, and says why it does not fit if it does not. */
    @Nullable
    CallError apply(String answer, StepResult.Builder result) {
        String output = format.equals("text") || wantsJson() ? Fences.text(answer) : answer;
        if (!wantsJson()) {
            result.output(spool.keep(output)).response(Values.map(JsonReader.objectOrNull(output)));
            return null;
        }
        String reason = "";
        for (String candidate : Arrays.asList(output, Fences.firstJson(answer))) {
            try {
                if (candidate != null) {
                    Object json = JsonReader.read(candidate);
                    result.output(spool.keep(candidate)).json(json).response(Values.map(json));
                    return misfit(json);
                }
            } catch (EvaluationException e) {
                reason = String.valueOf(e.getMessage());
            }
        }
        result.output(spool.keep(answer));
        String quoted = Values.cut(spool.secrets().mask(answer), QUOTED_CHARS);
        return new CallError(CallError.Kind.BAD_OUTPUT, "the answer is " + reason + ": " + quoted);
    }

    private @Nullable CallError misfit(@Nullable Object json) {
        List<String> violations = schema == null ? List.of() : new JsonSchema(schema.data()).violations(json);
        return violations.isEmpty()
                ? null
                : new CallError(
                        CallError.Kind.BAD_OUTPUT,
                        "the answer does not fit its schema: " + String.join("; ", violations));
    }
}
