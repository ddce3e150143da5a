package dev.awf.internal.engine;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.expr.Condition;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.step.Failure;
import dev.awf.internal.template.Roots;
import dev.awf.internal.template.Template;
import dev.awf.internal.trace.Span;
import dev.awf.internal.value.Durations;
import dev.awf.internal.value.Fields;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * What one state can see.
 *
 * @param loop the {@code .loop} of the innermost loop around it
 * @param queue that of the innermost state around it that names one, else empty
 */
record Frame(
        Host host,
        Instance instance,
        Results results,
        @Nullable Fields loop,
        Span span,
        String queue) implements RunScope {
    WorkflowModel workflow() {
        return instance.workflow;
    }

    Frame inRound(Fields round) {
        return new Frame(host, instance, results, round, span, queue);
    }

    Frame under(Span inner) {
        return new Frame(host, instance, results, loop, inner, queue);
    }

    Frame forBranch() {
        return new Frame(host, instance, new Results(workflow(), results), loop, span, queue);
    }

    Frame on(String other) {
        return new Frame(host, instance, results, loop, span, other);
    }

    boolean holds(Condition condition) {
        return host.surroundings().decide(() -> condition.holds(this));
    }

    boolean test(Condition condition) {
        return host.surroundings().decide(() -> condition.test(this));
    }

    @Override
    public Surroundings surroundings() {
        return host.surroundings();
    }

    @Override
    public Object workflowField(String name) {
        Ending ending = instance.ending;
        return switch (name) {
            case "ID" -> host.runId();
            case "Name" -> workflow().name();
            case "CurrentState" -> instance.currentState;
            case "StartedAt" -> host.startedAt().truncatedTo(ChronoUnit.SECONDS).toString();
            case "Duration" ->
                Durations.format(
                        Duration.between(host.startedAt(), host.scheduler().now()));
            case "Result" -> ending == null || ending.result() == null ? "" : ending.result();
            default -> throw new IllegalArgumentException(name);
        };
    }

    @Override
    public @Nullable Fields error() {
        Ending ending = instance.ending;
        Failure failure = ending == null ? null : ending.failure();
        if (failure == null) {
            return null;
        }
        return new Fields(Roots.ERROR, name -> switch (name) {
            case "Message" -> failure.message();
            case "State" -> failure.state();
            case "ExitCode" -> failure.exitCode();
            case "Code" -> failure.code().id();
            case "Type" -> failure.code().category().label();
            default -> throw new IllegalArgumentException(name);
        });
    }

    /** A message that cannot be rendered is still worth showing. */
    String renderMessage(Template message) {
        try {
            return message.render(this);
        } catch (CodedException e) {
            if (e.isSystemFailure()) {
                throw e;
            }
            return message.text();
        }
    }
}
