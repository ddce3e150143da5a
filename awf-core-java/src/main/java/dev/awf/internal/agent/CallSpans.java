package dev.awf.internal.agent;

import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.Usage;
import dev.awf.internal.trace.Span;
import java.util.Map;

/** Describes an agent's call in the terms of AWF, of the Go AWF and of OpenTelemetry's GenAI conventions. */
final class CallSpans {
    private static final Map<String, String> VENDORS =
            Map.of("claude", "anthropic", "codex", "openai", "gemini", "gcp.gemini");

    private CallSpans() {}

    static Span start(Provider provider, String model, StepCall call) {
        String name = provider.name();

        return call.trace("agent.call")
                .set("agent.provider", name)
                .set("provider", name)
                .set("gen_ai.provider.name", VENDORS.getOrDefault(name, name))
                .set("gen_ai.operation.name", provider.equals(OpenAiCompatible.PROVIDER) ? "chat" : "invoke_agent")
                .set("agent.model", model)
                .set("model", model)
                .set("gen_ai.request.model", model);
    }

    static void count(Span span, Usage usage) {
        span.set("agent.tokens_used", usage.tokens())
                .set("tokens_used", usage.tokens())
                .set("gen_ai.usage.input_tokens", usage.tokensInput())
                .set("gen_ai.usage.output_tokens", usage.tokensOutput());
    }
}
