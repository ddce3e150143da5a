package dev.awf.internal.steps.agent;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.spi.PluginSteps;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepCheck;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.steps.shell.ProcessEnvironment;
import dev.awf.internal.steps.skill.StepSkills;
import dev.awf.internal.steps.tool.Toolset;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code type: agent}: sends a prompt to a provider and keeps the answer. */
public final class AgentStep implements StepType {
    private static final int DEFAULT_REPAIRS = 2;

    private static final Descriptor DESCRIPTOR = new Descriptor(
            "agent",
            List.of(),
            Field.concat(
                    ProviderChoice.FIELDS,
                    List.of(
                            Field.optional("prompt", Shape.Simple.TEMPLATE),
                            Field.optional("prompt_file", Shape.Simple.TEMPLATE),
                            Field.optional("system_prompt", Shape.Simple.TEMPLATE),
                            Field.optional("output_format", Shape.Choice.of("text", "json", "none")),
                            Field.optional("output_schema", new Shape.Either(Shape.Simple.TEMPLATE, Shape.Simple.DATA)),
                            Field.optional("max_repairs", Shape.Whole.atLeast(0)),
                            Field.optional(
                                    "conversation",
                                    Shape.Group.of(Field.optional("continue_from", Shape.Simple.STATE))),
                            Field.optional("mode", Shape.Choice.of("single", "conversation")),
                            Field.optional("mcp_proxy", Shape.Simple.DATA),
                            ProcessEnvironment.DIR,
                            ProcessEnvironment.ENV),
                    CallLimits.FIELDS,
                    SessionSelection.FIELDS,
                    StepSkills.FIELDS));

    private final List<Operation> operations;
    private final Providers providers;
    private final boolean complete;
    private final @Nullable Supplier<PluginSteps> plugins;

    /** The operations are those that can be offered as tools; unless they are {@code complete}, more may come. */
    public AgentStep(
            List<Operation> operations,
            Providers providers,
            boolean complete,
            @Nullable Supplier<PluginSteps> plugins) {
        this.plugins = plugins;
        this.providers = providers;
        this.operations = operations;
        this.complete = complete;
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
        if (settings.has("output_schema")) {
            OutputSchema.check(check);
        }
        ProviderChoice.of(settings, providers).forEach(choice -> choice.check(check));
        SessionSelection.check(check);
        StepSkills.check(check);
        ProcessEnvironment.check(check);
        if (settings.has("mcp_proxy")) {
            new ProxySettings(settings, check.owner(), check.workflow(), operations, plugins, check.problems())
                    .check(check, complete);
        }
    }

    /** The command that a provider runs: empty if it runs none, and its name if it is not known. */
    public String program(String name) {
        Provider provider = providers.find(name);
        return provider == null ? name : provider.program();
    }

    /** Whether a state's provider or one of its fallbacks is a CLI, or is not known before the run. */
    public boolean mayRunCli(Settings state) {
        return ProviderChoice.of(state, providers).stream()
                .anyMatch(choice -> !program(choice.name().text().strip()).isEmpty());
    }

    @Override
    public StepResult run(StepCall call) {
        OpenConversations chats = OpenConversations.of(call);
        StepResult resumed = chats.resumed(call);
        if (resumed != null) {
            return resumed;
        }
        OpenConversations.Turn turn = chats.turn(call);
        SessionSelection selection = turn != null
                ? SessionSelection.in(turn.session())
                : SessionSelection.of(call, SessionInitStep.usual(call));
        return AgentLimiter.inTurn(
                selection, call, () -> callAgent(new AgentCalls(call, selection, providers), turn, call));
    }

    private StepResult callAgent(AgentCalls calls, OpenConversations.@Nullable Turn turn, StepCall call) {
        try {
            StepSkills skills = StepSkills.of(call);
            AgentPrompt prompt = prompt(call, skills, !calls.isReplayed());
            return answer(turn == null ? prompt : prompt.withText(turn.line()), calls, skills, call);
        } catch (IOException e) {
            return call.failedOrCancelled(e);
        }
    }

    /** Puts together the prompt, the system prompt and the tools. */
    private AgentPrompt prompt(StepCall call, StepSkills skills, boolean withTools) throws IOException {
        String text = preview(call);
        if (text.isBlank()) {
            throw new CodedException(ErrorCode.BAD_INPUT, "the prompt is blank");
        }
        ProxySettings proxy = call.settings().has("mcp_proxy")
                ? new ProxySettings(
                        call.settings(), call.owner(), call.work().workflow(), operations, plugins, new Problems())
                : null;
        boolean allTakeTools = (proxy != null && proxy.isEnabled())
                || !providers.named(call.render("provider").strip()).isCli();
        Predicate<Provider> takesTools = provider -> allTakeTools || !provider.isCli();
        // The state's limits hold for its fallbacks too.
        Toolset proxied =
                proxy == null || !withTools ? Toolset.NONE : ToolLimits.apply(proxy.tools(call), call.settings(), call);
        UnaryOperator<String> authored = AgentPrompt.authored(call);
        return new AgentPrompt(
                skills.prompt(text),
                (provider, own) -> skills.systemPrompt(authored.apply(own), takesTools.test(provider)),
                provider -> withTools && takesTools.test(provider) ? proxied.plus(skills.tools()) : Toolset.NONE,
                AnswerFormat.of(call));
    }

    private static StepResult answer(AgentPrompt prompt, AgentCalls calls, StepSkills skills, StepCall call) {
        int repairs = prompt.format().hasSchema() ? call.settings().integer("max_repairs", DEFAULT_REPAIRS) : 0;
        ProviderReply reply = calls.ask(prompt);
        while (reply.error() == null) {
            StepResult.Builder result = StepResult.builder();
            CallError formatError = prompt.format().apply(reply.text(), result);
            if (formatError == null || repairs-- == 0) {
                return calls.conclude(result, formatError, skills.used());
            }
            reply = calls.ask(prompt.withText("That cannot be used, as " + formatError.message()
                    + "\nAnswer again, with the corrected JSON alone."));
        }
        boolean cutShort =
                call.work().cancellation().isCancelled() || reply.error().kind() == CallError.Kind.TIMEOUT;
        String partial = cutShort ? reply.text() : "";
        return calls.conclude(StepResult.builder().output(call.spool().keep(partial)), reply.error(), skills.used());
    }

    @Override
    public long mostCalls(Settings settings) {
        long repairs = settings.has("output_schema") ? settings.integer("max_repairs", DEFAULT_REPAIRS) : 0;
        return ProviderChoice.of(settings, providers).size() + repairs;
    }

    @Override
    public boolean takesTurns(Settings settings) {
        return settings.text("mode").equals("conversation");
    }

    @Override
    public boolean awaitTurn(StepResult soFar, StepCall call) {
        return OpenConversations.of(call).awaitTurn(soFar, call);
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
        return new AgentCalls(call, SessionSelection.NONE, providers)
                .conclude(result, AnswerFormat.of(call).apply(output, result), List.of());
    }
}
