package dev.awf.internal.connector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.http.HeaderText;
import dev.awf.internal.http.UrlText;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.source.Node;
import dev.awf.internal.step.Operation;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.value.Digests;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.Json;
import dev.awf.internal.value.Values;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;

/** The operation {@code webhook.send}. */
public final class WebhookOperation implements Operation {
    private static final Descriptor DESCRIPTOR = Descriptor.of(
                    "webhook.send",
                    Field.required("url", Shape.Simple.TEXT)
                            .embedding(UrlText.EMBEDDING)
                            .secret(Field.Secrecy.VALUE),
                    Field.required("payload", Shape.Simple.DATA),
                    Field.optional("headers", new Shape.MapOf(Shape.Simple.TEXT))
                            .embedding(HeaderText.EMBEDDING),
                    Field.optional("secret_env", Shape.Simple.TEXT).secret(Field.Secrecy.VARIABLE))
            .strict();

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(Node.Mapping written, Settings literal, StepCheck check) {
        if (Values.isVariableName(literal.text("secret_env"))) {
            check.needs("env", literal.text("secret_env"));
        }
    }

    @Override
    public StepResult call(Settings inputs, StepCall call) {
        Outside outside = new Outside(DESCRIPTOR, call);
        return CallFailed.catching(() -> {
            URI hook = outside.url(inputs.text("url"), "url");
            String body =
                    Json.write(requireNonNull(inputs.get("payload", Node.class)).data());
            Settings given = inputs.group("headers");
            Map<String, String> headers = new LinkedHashMap<>();
            given.keys().forEach(name -> headers.put(name, given.text(name)));
            if (inputs.has("secret_env")) {
                String secret = secret(inputs.text("secret_env"), outside);
                headers.put("X-AWF-Signature", Digests.webhookSignature(secret, body.getBytes(UTF_8)));
            }
            Answer answer = outside.post(hook, headers, body, outside.timeout());
            return outside.delivered(
                    hook,
                    answer,
                    new DocBuilder()
                            .put("status_code", answer.status())
                            .put("body", answer.body())
                            .build());
        });
    }

    /** What is no name may be the secret itself, given by mistake, and so is not quoted. */
    private static String secret(String variable, Outside outside) {
        String secret = outside.call().places().environment().getOrDefault(variable, "");
        if (secret.isEmpty()) {
            throw outside.failed(
                    ErrorCode.BAD_INPUT,
                    Values.isVariableName(variable)
                            ? "the variable " + variable + " is not set"
                            : "'secret_env' is not a variable's name",
                    "'secret_env' names the environment variable that holds the secret");
        }
        return secret;
    }
}
