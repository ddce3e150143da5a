package dev.awf.internal.loading.load;

import static dev.awf.internal.language.schema.Field.optional;
import static dev.awf.internal.language.schema.Field.required;
import static dev.awf.internal.language.schema.Shape.Simple.BOOLEAN;
import static dev.awf.internal.language.schema.Shape.Simple.CONDITION;
import static dev.awf.internal.language.schema.Shape.Simple.COUNT;
import static dev.awf.internal.language.schema.Shape.Simple.DATA;
import static dev.awf.internal.language.schema.Shape.Simple.DURATION;
import static dev.awf.internal.language.schema.Shape.Simple.FORMULA;
import static dev.awf.internal.language.schema.Shape.Simple.STATE;
import static dev.awf.internal.language.schema.Shape.Simple.TEMPLATE;
import static dev.awf.internal.language.schema.Shape.Simple.TEXT;
import static dev.awf.internal.language.schema.Shape.Simple.TIMEOUT;
import static dev.awf.internal.language.schema.Shape.Simple.VALUE;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.TimeLimits;
import dev.awf.internal.steps.table.DataTables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The keys of a workflow file, apart from those that a registered step type declares. */
public final class Grammar {
    private static final Shape HOOK = new Shape.ListOf(
            Shape.Group.of(optional("log", TEMPLATE), optional("command", TEMPLATE), optional("timeout", TIMEOUT)));
    private static final Field WORKSPACE = optional(
            "workspace",
            new Shape.Either(
                    Shape.Choice.of("worktree"),
                    Shape.Group.of(
                            required("type", Shape.Choice.of("worktree")),
                            optional("ref", TEMPLATE),
                            optional("branch", TEMPLATE),
                            optional("copy", new Shape.ListOf(TEXT)),
                            optional("commit", TEMPLATE))));

    private static final Field STRATEGY =
            optional("strategy", Shape.Choice.of("all_succeed", "any_succeed", "best_effort", "all_complete"));

    private static final Shape ANY_LONG = new Shape.Whole(Long.MIN_VALUE, Long.MAX_VALUE);

    private static final Shape INPUT = Shape.Group.of(
            required("name", TEXT),
            optional("type", TEXT),
            optional("description", TEXT),
            optional("required", BOOLEAN),
            optional("default", DATA),
            optional("secret", BOOLEAN),
            optional(
                    "validation",
                    Shape.Group.of(
                            optional("pattern", TEXT),
                            optional("enum", new Shape.ListOf(TEXT)),
                            optional("min", ANY_LONG),
                            optional("max", ANY_LONG),
                            optional("file_exists", BOOLEAN),
                            optional("file_extension", new Shape.ListOf(TEXT)))));

    /** The keys of both kinds of trigger. A schedule's inputs are plain data, since it has nothing to refer to. */
    static final List<Field> TRIGGER = List.of(
            optional("cron", TEXT),
            optional("timezone", TEXT),
            optional("overlap", Shape.Choice.of("skip", "queue", "allow")),
            optional("catch_up", BOOLEAN),
            optional("webhook", TEXT),
            optional("secret_env", TEXT),
            optional("signature", Shape.Choice.of("github", "gitlab", "bitbucket", "stripe", "slack", "standard")),
            optional("events", new Shape.ListOf(TEXT)),
            optional("when", CONDITION),
            optional("signal", TEXT),
            optional("key", TEMPLATE),
            optional("inputs", new Shape.MapOf(VALUE))
                    .shapedBy(
                            new Function<>() { // A lambda would slow each start.
                                @Override
                                public Shape apply(Node.Mapping trigger) {
                                    return new Shape.MapOf(trigger.get("cron") == null ? VALUE : DATA);
                                }
                            }));

    public static final List<Field> WORKFLOW = List.of(
            required("name", TEXT),
            required("states", DATA),
            optional("description", TEXT),
            optional("version", TEXT),
            optional("author", TEXT),
            optional("tags", new Shape.ListOf(TEXT)),
            optional("inputs", new Shape.ListOf(INPUT)),
            optional(
                    "outputs",
                    new Shape.ListOf(Shape.Group.of(
                            required("name", TEXT), required("from", FORMULA), optional("description", TEXT)))),
            optional("env", new Shape.ListOf(TEXT)),
            optional("triggers", new Shape.ListOf(new Shape.Group(TRIGGER))),
            optional("finally", new Shape.ListOf(STATE)),
            optional("labels", new Shape.MapOf(TEMPLATE)),
            optional(
                    "concurrency",
                    Shape.Group.of(
                            required("key", TEMPLATE),
                            optional("on_conflict", Shape.Choice.of("queue", "skip", "replace")))),
            WORKSPACE,
            SandboxPolicy.FIELD,
            optional("interpolation", Shape.Choice.of("safe", "raw")),
            optional(
                    "budget",
                    Shape.Group.of(
                            optional("max_tokens", new Shape.Whole(0, Long.MAX_VALUE)),
                            optional("max_cost_usd", new Shape.Decimal(0, Double.POSITIVE_INFINITY)),
                            optional("max_agent_calls", Shape.Whole.atLeast(0)))),
            DataTables.FIELD,
            optional(
                    "mcp_servers",
                    new Shape.MapOf(Shape.Group.of(
                            optional("command", TEMPLATE),
                            optional("args", new Shape.ListOf(TEMPLATE)),
                            optional("env", new Shape.MapOf(TEMPLATE)),
                            optional("url", TEMPLATE),
                            optional("headers", new Shape.MapOf(TEMPLATE))))),
            optional(
                    "hooks",
                    Shape.Group.of(
                            optional("workflow_start", HOOK),
                            optional("workflow_end", HOOK),
                            optional("workflow_error", HOOK),
                            optional("workflow_cancel", HOOK))));

    public static final List<String> INPUT_TYPES = List.of("string", "integer", "boolean");

    /** A file in {@code templates}. */
    public static final List<Field> TEMPLATE_FILE = List.of(
            required("name", TEXT),
            required("states", DATA),
            optional("description", TEXT),
            optional("version", TEXT),
            optional(
                    "parameters",
                    new Shape.ListOf(Shape.Group.of(
                            required("name", TEXT),
                            optional("required", BOOLEAN),
                            optional("default", DATA),
                            optional("description", TEXT)))));

    static final List<Field> EVERY_STATE = List.of(optional("type", TEXT), optional("description", TEXT));

    /** The keys of every state but a terminal. */
    public static final List<Field> WORKING_STATE = Field.concat(
            EVERY_STATE,
            List.of(
                    optional(
                            "transitions",
                            new Shape.ListOf(Shape.Group.of(
                                    optional("when", CONDITION),
                                    required("goto", STATE),
                                    optional("max_visits", Shape.Whole.atLeast(1))))),
                    optional("on_success", STATE),
                    optional(
                            "on_failure",
                            new Shape.Either(
                                    STATE, Shape.Group.of(required("message", TEMPLATE), optional("status", DATA)))),
                    optional("continue_on_error", BOOLEAN),
                    optional("compensate", STATE),
                    optional("queue", TEXT),
                    SandboxPolicy.FIELD,
                    TimeLimits.FIELD,
                    optional(
                            "retry",
                            Shape.Group.of(
                                    optional("max_attempts", Shape.Whole.atLeast(1)),
                                    optional("initial_delay", DURATION),
                                    optional("backoff", Shape.Choice.of("constant", "linear", "exponential")),
                                    optional("multiplier", new Shape.Decimal(0, Double.POSITIVE_INFINITY)),
                                    optional("max_delay", DURATION),
                                    optional("jitter", new Shape.Decimal(0, 1)),
                                    optional("retryable_exit_codes", new Shape.ListOf(new Shape.Whole(-1, 255))))),
                    optional("hooks", Shape.Group.of(optional("pre", HOOK), optional("post", HOOK))),
                    optional("pre_hook", HOOK),
                    optional("post_hook", HOOK)));

    static final Descriptor TERMINAL = Descriptor.of(
                    "terminal",
                    optional("status", Shape.Choice.of("success", "failure")),
                    optional("message", TEMPLATE),
                    optional("result", TEMPLATE))
            .aliases("end");

    static final Descriptor PARALLEL = Descriptor.of(
            "parallel",
            optional("parallel", new Shape.ListOf(STATE)),
            optional("steps", new Shape.ListOf(DATA)),
            STRATEGY,
            optional("max_concurrent", Shape.Whole.atLeast(0)));

    static final Descriptor FOR_EACH = loop("for_each", required("items", VALUE));
    static final Descriptor WHILE = loop("while", optional("while", CONDITION), optional("until", CONDITION));

    static final Descriptor MAP = Descriptor.of(
            "map",
            required("items", VALUE),
            required("body", new Shape.ListOf(STATE)),
            optional("max_concurrent", COUNT),
            STRATEGY,
            optional("max_failures", Shape.Whole.atLeast(1)),
            optional("result", TEMPLATE),
            WORKSPACE);

    static final Descriptor GROUP = Descriptor.of(
            "group",
            required("body", new Shape.ListOf(STATE)),
            optional("finally", new Shape.ListOf(STATE)),
            WORKSPACE);

    static final Descriptor WAIT = Descriptor.of(
            "wait",
            optional("for", TIMEOUT),
            optional("until", TEMPLATE),
            optional("signal", TEMPLATE),
            TimeLimits.FIELD);

    static final Descriptor CALL = Descriptor.of(
            "call_workflow",
            required("workflow", TEMPLATE),
            optional("inputs", new Shape.MapOf(VALUE)),
            optional("outputs", new Shape.MapOf(TEXT)),
            WORKSPACE);

    /** The types that the interpreter runs itself. */
    static final List<Descriptor> CONTROL = List.of(TERMINAL, PARALLEL, FOR_EACH, WHILE, MAP, GROUP, CALL, WAIT);

    private Grammar() {}

    /** Every type of state. */
    public static List<Descriptor> types(Registry registry) {
        List<Descriptor> types = new ArrayList<>();
        for (StepType type : registry.types()) {
            types.add(type.descriptor());
        }
        types.addAll(CONTROL);
        return types;
    }

    /** Every key that a state of this type takes. */
    public static List<Field> fields(Descriptor type) {
        List<Field> all = new ArrayList<>();
        for (Field field : type.fields()) {
            if (!TimeLimits.is(field)) {
                all.add(field);
            }
        }
        all.addAll(type.name().equals(TERMINAL.name()) ? EVERY_STATE : WORKING_STATE);
        return all;
    }

    private static Descriptor loop(String name, Field... own) {
        List<Field> shared = List.of(
                required("body", new Shape.ListOf(STATE)),
                optional("max_iterations", COUNT),
                optional("break_when", CONDITION),
                optional("on_complete", STATE));
        return new Descriptor(name, List.of(), Field.concat(List.of(own), shared));
    }
}
