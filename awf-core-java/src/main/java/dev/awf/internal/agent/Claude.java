package dev.awf.internal.agent;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.Usage;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.Json;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Claude Code's {@code claude -p}. */
final class Claude implements Provider {
    private static final List<String> BUILT_IN_TOOLS = List.of(
            "Bash",
            "Read",
            "Write",
            "Edit",
            "MultiEdit",
            "Glob",
            "Grep",
            "Task",
            "WebFetch",
            "WebSearch",
            "NotebookEdit",
            "TodoWrite",
            "Skill");
    private static final List<String> TELLING_ARGUMENTS = List.of("file_path", "command", "pattern", "query", "url");

    @Override
    public String name() {
        return "claude";
    }

    @Override
    public List<Field> options() {
        return List.of(
                Field.optional("model", Shape.Simple.TEXT),
                Field.optional("allowed_tools", new Shape.ListOf(Shape.Simple.TEXT))
                        .oldName("allowedTools"),
                Field.optional("dangerously_skip_permissions", Shape.Simple.BOOLEAN)
                        .oldName("dangerouslySkipPermissions"));
    }

    @Override
    public Reply ask(Question question, StepCall call) {
        Settings options = question.options();
        List<String> arguments = new ArrayList<>(List.of("-p", "--output-format", "stream-json", "--verbose"));
        if (!options.text("model").isBlank()) {
            Collections.addAll(arguments, "--model", options.text("model").strip());
        }
        if (!question.systemPrompt().isEmpty()) {
            Path file = call.temporaryFile("system-prompt.md", question.systemPrompt());
            Collections.addAll(arguments, "--system-prompt-file", file.toString());
        }
        String tools = tools(options.list("allowed_tools", String.class));
        if (!tools.isEmpty()) {
            Collections.addAll(arguments, "--allowedTools", tools);
        }
        if (options.flag("dangerously_skip_permissions")) {
            call.warn(call.owner() + ": dangerously_skip_permissions lets the agent do anything without asking");
            arguments.add("--dangerously-skip-permissions");
        }
        CliCall cli = new CliCall(call, question);
        return cli.run("claude", arguments, new Events(cli));
    }

    /** Claude's tool names are case-sensitive: {@code bash} would approve nothing. */
    private static String tools(List<String> entries) {
        return Pattern.compile("([^,\\s(]+)(\\([^)]*\\))?")
                .matcher(String.join(",", entries))
                .results()
                .map(tool -> BUILT_IN_TOOLS.stream()
                                .filter(tool.group(1)::equalsIgnoreCase)
                                .findFirst()
                                .orElse(tool.group(1))
                        + Objects.toString(tool.group(2), ""))
                .collect(Collectors.joining(","));
    }

    private static final class Events implements CliCall.Events {
        private final CliCall cli;
        private @Nullable Doc result;

        Events(CliCall cli) {
            this.cli = cli;
        }

        @Override
        public void accept(Doc event) {
            cli.span().set("gen_ai.conversation.id", event.text("session_id")).set("gen_ai.response.model", event.child("message").text("model"));
            if (event.text("type").equals("result")) {
                result = event;
                for (String cached : List.of("cache_read", "cache_creation")) {
                    cli.span().set("gen_ai.usage." + cached + ".input_tokens", requireNonNullElse(event.child("usage").get(cached + "_input_tokens"), ""));
                }
            } else if (event.text("type").equals("assistant") && !event.flag("is_api_error_message")) {
                event.child("message").children("content").forEach(this::block);
            }
        }

        private void block(Doc block) {
            if (block.text("type").equals("text")) {
                cli.text(block.text("text") + "\n");
            } else if (block.text("type").equals("tool_use")) {
                Doc input = block.child("input");
                cli.tool(
                        block.text("name"),
                        TELLING_ARGUMENTS.stream()
                                .filter(input::has)
                                .map(input::text)
                                .findFirst()
                                .orElse(Json.write(input.fields())));
            }
        }

        /** {@code subtype} says "success" on API errors too, so only {@code is_error} counts. */
        @Override
        public @Nullable Reply conclusion() {
            Doc end = result;
            if (end == null) {
                return null;
            }
            Usage usage = end.has("usage") ? usage(end) : null;
            if (end.flag("is_error") || end.text("subtype").startsWith("error")) {
                String message = Stream.of(
                                end.text("result"), String.join("; ", end.texts("errors")), end.text("subtype"))
                        .filter(text -> !text.isEmpty())
                        .findFirst()
                        .orElse("it reported an error");
                return new Reply("", usage, CallError.classify(end.integer("api_error_status"), message));
            }
            boolean cut = end.text("stop_reason").equals("max_tokens");
            return new Reply(
                    end.text("result"),
                    usage,
                    cut ? new CallError(CallError.Kind.TRUNCATED, "the answer hit the output limit") : null);
        }

        private static Usage usage(Doc end) {
            Doc usage = end.child("usage");
            // total_cost_usd is the whole session's, so it serves only where this run's is not given.
            BigDecimal cost = end.child("model_usage_since_last_result").fields().values().stream()
                    .map(model -> Doc.of(model).decimal("costUSD"))
                    .reduce(BigDecimal::add)
                    .orElse(end.decimal("total_cost_usd"));
            return new Usage(
                    usage.whole("input_tokens")
                            + usage.whole("cache_read_input_tokens")
                            + usage.whole("cache_creation_input_tokens"),
                    usage.whole("output_tokens"),
                    false,
                    cost.round(new MathContext(12)));
        }
    }
}
