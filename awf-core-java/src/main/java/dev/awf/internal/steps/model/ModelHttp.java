package dev.awf.internal.steps.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.steps.http.HttpExchange;
import dev.awf.internal.steps.http.OutgoingRequest;
import dev.awf.internal.steps.http.ProxyRefusal;
import dev.awf.internal.steps.http.RetryAfter;
import dev.awf.provider.ModelException;
import dev.awf.provider.ModelMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Posts a request to a model's API, and turns what goes wrong into a {@link ModelException}. */
public final class ModelHttp {
    private static final int ERROR_BYTES = 64 << 10;
    private static final int ERROR_CHARS = 500;
    private static final Set<String> PLAIN_HEADERS = Set.of("Authorization", "Content-Type");
    private static final Pattern NAMES_SCHEMA = Pattern.compile("(?i)schema|response_?format|output_config");

    private ModelHttp() {}

    static OutgoingRequest post(String baseUrl, String path, Map<String, String> headers, DocBuilder body) {
        Map<String, String> all = new HashMap<>(headers);
        all.put("Content-Type", "application/json");
        int query = baseUrl.contains("?") ? baseUrl.indexOf('?') : baseUrl.length();
        String url = baseUrl.substring(0, query).replaceFirst("/+$", "") + path + baseUrl.substring(query);
        return new OutgoingRequest("POST", OutgoingRequest.url(url, "base_url"), all, Json.write(body.build()));
    }

    /**
     * A redirect to another host drops only {@code Authorization}, so a request with other headers follows none.
     */
    static ModelMessage send(OutgoingRequest request, ModelStream stream) {
        StepCall step = ((WithinStep) stream.call).step();
        try (HttpExchange exchange =
                !PLAIN_HEADERS.containsAll(request.headers().keySet())
                        ? HttpExchange.openService(request, step, step.work().cancellation(), Duration.ZERO)
                        : HttpExchange.open(request, step, Duration.ZERO)) {
            stream.call.reportActivity();
            if (exchange.status() / 100 != 2) {
                throw refusal(exchange, stream, step);
            }
            return stream.read(exchange);
        } catch (ProxyRefusal e) {
            throw new ModelException(ModelException.Kind.AUTH, request.host() + ": " + e.getMessage());
        } catch (IOException e) {
            throw new ModelException(ModelException.Kind.OUTAGE, request.host() + ": " + HttpExchange.describe(e));
        }
    }

    /** Whether the reason why a request was refused may be the answer's schema. */
    public static boolean namesSchema(String reason) {
        return NAMES_SCHEMA.matcher(reason).find();
    }

    /** A proxy's error page is not JSON, and is quoted instead. */
    private static ModelException refusal(HttpExchange exchange, ModelStream stream, StepCall step) throws IOException {
        String body = new String(exchange.readUpTo(ERROR_BYTES), UTF_8).strip();
        Doc document = ServerErrors.document(body);
        String message = ServerErrors.message(document);
        String shown = message.isEmpty() ? Values.cut(step.spool().secrets().mask(body), ERROR_CHARS) : message;
        int status = exchange.status();
        String text = "status " + status + (shown.isEmpty() ? "" : ": " + shown);
        if ((status == 400 || status == 422)
                && stream.call.schema().isPresent()
                && namesSchema(shown + " " + ServerErrors.error(document).text("param"))) {
            return new ModelException(ModelException.Kind.SCHEMA_REFUSED, text);
        }
        Duration asked = RetryAfter.asked(exchange.header("Retry-After"), exchange.header("retry-after-ms"));
        return stream.refusal(status, text, asked, body);
    }
}
