package dev.awf.internal.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.error.Suggestions;
import dev.awf.internal.journal.Event;
import dev.awf.internal.schema.Arguments;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Dynamic;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.skill.StepSkills;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Problem;
import dev.awf.internal.source.Problems;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.step.Usage;
import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import dev.awf.internal.trace.Span;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.Values;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code type: agent}: sends a prompt to a provider and keeps the answer. */
public final class AgentStep implements StepType {

    private static final int BYTES_PER_TOKEN = 4;
    private static final Field OUTPUT_FORMAT = Field.optional("output_format", Shape.Choice.of("text", "json", "none"));
    private static final List<Field> SHARED_OPTIONS =
            List.of(Field.optional("system_prompt", Shape.Simple.TEXT), OUTPUT_FORMAT);

    private static final Descriptor DESCRIPTOR = new Descriptor("agent", List.of(), Field.concat(List.of(
            Field.required("provider", Shape.Simple.TEMPLATE),
            Field.optional("prompt", Shape.Simple.TEMPLATE),
            Field.optional("prompt_file", Shape.Simple.TEMPLATE),
            Field.optional("system_prompt", Shape.Simple.TEMPLATE),
            Field.optional("options", Shape.Simple.VALUE),
            Field.optional("output_schema", Shape.Simple.DATA), OUTPUT_FORMAT), StepSkills.FIELDS));

    private static Map<String, Provider> providers() {
        Map<String, Provider> byName = new LinkedHashMap<>();
        for (Provider provider : List.of(new Claude(), new OpenAiCompatible())) {
            byName.put(provider.name(), provider);
        }
        return byName;
    }

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(StepCheck check) {
        Settings settings = check.settings();
        settings.requireOneOf("prompt", "prompt_file", check.owner(), check.problems());
        check.file("prompt_file", Problem.Level.LINT);
        AnswerFormat.check(check);
        StepSkills.check(check);
        Template name = settings.template("provider");
        if (name == null || !name.isLiteral()) {
            return;
        }
        Provider provider = providers().get(name.text().strip());
        if (provider == null) {
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            name.position(),
                            check.owner() + " has the unknown provider '" + name + "'",
                            Suggestions.nearestOrAll(name.text(), providers().keySet()));
            return;
        }
        options(provider, check.owner()).check(settings, check.problems());
        Dynamic options = settings.get("options", Dynamic.class);
        if (options != null
                && options.node() instanceof Node.Mapping map
                && map.get("model") instanceof Node.Scalar model) {
            ModelNames.check(provider.name(), model, check);
        }
    }

    /** The command that a provider runs; empty if it runs none. */
    public static String program(String provider) {
        return Map.of("github_copilot", "copilot", "mistral_vibe", "vibe", "openai_compatible", "").getOrDefault(provider, provider);
    }

    private static Arguments options(Provider provider, String owner) {
        return new Arguments(owner, "options", Field.concat(provider.options(), SHARED_OPTIONS));
    }

    @Override
    public StepResult run(StepCall call) {
        String name = call.render("provider").strip();
        Provider provider = providers().get(name);
        if (provider == null) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "unknown provider " + Values.describe(name),
                    Suggestions.nearestOrAll(name, providers().keySet()));
        }
        Question question = question(provider, call);
        Span span = CallSpans.start(provider, question, call);
        call.note(Event.Kind.USER_MESSAGE, Map.of("text", question.prompt()));
        Reply reply = provider.ask(question, call);
        Usage usage = usage(question, reply);
        CallSpans.count(span, usage);
        StepResult.Builder result = StepResult.builder().usage(usage);
        CallError error = errorOf(reply);
        if (error == null) {
            call.note(Event.Kind.ASSISTANT_MESSAGE, Map.of("text", reply.text()));
        }
        if (error != null && call.work().cancellation().isCancelled()) {
            CallError.Kind kind = call.work().cancellation().isTimedOut() ? CallError.Kind.TIMEOUT : null;
            return result.cancelled()
                    .output(call.spool().keep(reply.text()))
                    .data(data(name, kind))
                    .build();
        }
        if (error == null) {
            error = AnswerFormat.of(call).apply(reply.text(), result);
        }
        return conclude(result, error, name, call);
    }

    @Override
    public ErrorCode failureCode() {
        return ErrorCode.AGENT_FAILED;
    }

    @Override
    public String preview(StepCall call) {
        Template file = call.settings().template("prompt_file");
        return file != null ? call.file(file).render(call.work().scope()) : call.render("prompt");
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        StepResult.Builder result = StepResult.builder();
        return conclude(
                result,
                AnswerFormat.of(call).apply(output, result),
                call.render("provider").strip(),
                call);
    }

    private static StepResult conclude(
            StepResult.Builder result, @Nullable CallError error, String name, StepCall call) {
        if (error != null) {
            result.failed(call.failure(error.kind().code, name + ": " + error.message())
                    .withReach(error.kind().worthRetrying ? Failure.Reach.ORDINARY : Failure.Reach.NO_RETRY)
                    .withRetryAfter(error.retryAfter()));
        }
        return result.data(data(name, error == null ? null : error.kind())).build();
    }

    private Question question(Provider provider, StepCall call) {
        Settings settings = call.settings();
        Scope scope = call.work().scope();
        String prompt = preview(call);
        if (prompt.isBlank()) {
            throw new CodedException(ErrorCode.BAD_INPUT, "the prompt is blank");
        }
        Problems problems = new Problems();
        Settings options = options(provider, provider.name()).resolve(settings, scope, problems);
        if (!requireNonNull(settings.template("provider")).isLiteral()) { // Otherwise validation has warned already.
            problems.inOrder().forEach(problem -> call.warn(problem.summary()));
        }
        String system = settings.has("system_prompt") ? call.render("system_prompt") : options.text("system_prompt");
        AnswerFormat format = AnswerFormat.of(call);
        StepSkills skills = StepSkills.of(call);
        return new Question(skills.prompt(prompt) + format.instruction(), skills.systemPrompt(system, false), options, format.wantsJson());
    }

    /** A CLI may print its quota notice as if it were the answer. Such an answer cost nothing. */
    private static @Nullable CallError errorOf(Reply reply) {
        boolean free = reply.usage() != null && reply.usage().tokens() == 0;
        return reply.error() == null && free && CallError.speaksOfQuota(reply.text())
                ? new CallError(CallError.Kind.QUOTA, reply.text())
                : reply.error();
    }

    private static Usage usage(Question question, Reply reply) {
        if (reply.usage() != null) {
            return reply.usage();
        }
        return reply.error() != null && reply.text().isEmpty()
                ? Usage.NONE
                : new Usage(
                        estimate(question.systemPrompt() + question.prompt()),
                        estimate(reply.text()),
                        true,
                        BigDecimal.ZERO);
    }

    private static long estimate(String text) {
        return text.getBytes(UTF_8).length / BYTES_PER_TOKEN;
    }

    private static Map<String, @Nullable Object> data(String provider, CallError.@Nullable Kind kind) {
        return new DocBuilder()
                .put("provider", provider)
                .putIfAny("error_kind", kind == null ? null : kind.label())
                .build();
    }
}
