package dev.awf.internal.steps.agent;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.Usage;
import dev.awf.internal.steps.mcp.ToolProxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The adapter for OpenAI's {@code codex exec}. */
final class Codex extends CliCall {
    static final Provider PROVIDER = new Provider(
            "codex",
            "codex",
            List.of(MODEL, BYPASS),
            Set.of(Provider.Trait.TAKES_STRICT_SCHEMA),
            (request, call) -> new Codex(request, call).run());

    /** An {@code error} event is only a retry or a warning, unless nothing else explains a failure. */
    private String lastComplaint = "";

    private Codex(ProviderRequest request, StepCall call) {
        super(PROVIDER, request, call);
    }

    @Override
    void prepare(@Nullable Path proxy) {
        add("exec", "--json", "--skip-git-repo-check");
        addIfAny("--model", options.text("model"));
        if (!request.schema().isEmpty()) {
            add(
                    "--output-schema",
                    call.temporaryFile("schema.json", request.schema()).toString());
        }
        if (proxy != null) {
            server(proxy)
                    .put("default_tools_approval_mode", "approve")
                    .put("tool_timeout_sec", TOOL_TIME.toSeconds())
                    .put("required", true)
                    .put("omit_tools_from", List.of("deferred")) // Else the model has to search for them first.
                    .build()
                    .forEach((key, value) ->
                            add("-c", "mcp_servers." + ToolProxy.NAME + "." + key + "=" + Json.write(value)));
        }
        if (bypasses(BYPASS.name())) {
            add("--dangerously-bypass-approvals-and-sandbox");
        } else if (request.tools().replacesOwn()) {
            add("-s", "read-only");
        }
        if (request.tools().replacesOwn()) {
            add("--disable", "shell_tool");
            call.warnOnce(call.owner() + ": codex cannot turn off its own tools, apart from its shell");
        }
        addIfAny("resume", request.past().resumable());
        add("-");
    }

    @Override
    void accept(Doc event) {
        switch (event.text("type")) {
            case "turn.started" -> concluded = false;
            case "thread.started" -> session(event.text("thread_id"));
            case "item.started", "item.completed" ->
                item(event.child("item"), event.text("type").equals("item.completed"));
            case "turn.completed" -> {
                succeeded = true;
                concluded = true;
                Doc total = event.child("usage");
                if (request.past().resumable().isEmpty()) { // Later, they are the session's.
                    CallSpans.cached(
                            call.span(), total.get("cached_input_tokens"), total.get("cache_write_input_tokens"));
                }
                if (event.has("usage")) {
                    Usage counted = Usage.tokens(
                            total.whole("input_tokens"),
                            total.whole("output_tokens"),
                            total.whole("cached_input_tokens"));
                    request.progress().usage(request.past().since(counted));
                }
            }
            case "turn.failed" -> {
                error = CallError.classify(event.child("error").text("message"));
                concluded = true;
            }
            case "error" -> lastComplaint = event.text("message");
            default -> {}
        }
    }

    private void item(Doc item, boolean completed) {
        String type = item.text("type");
        if (type.equals("agent_message") && completed) {
            message(item.text("text"));
        } else if (List.of("command_execution", "mcp_tool_call", "file_change", "web_search")
                .contains(type)) {
            if (!tools.isOpen(item.text("id"))) {
                boolean mcp = type.equals("mcp_tool_call");
                tools.started(item.text("id"), mcp ? item.text("tool") : type, mcp ? item.child("arguments") : item);
            }
            if (completed) {
                tools.ended(item.text("id"), item.text("status").equals("failed"), item.fields());
            }
        }
    }

    @Override
    void finish(int exitCode) {
        if (exitCode != 0 && error == null && !succeeded && !lastComplaint.isEmpty()) {
            error = CallError.classify(lastComplaint);
        }
    }
}
