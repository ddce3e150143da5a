package dev.awf.docs;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.input.InputValidator;
import dev.awf.workflow.Overlap;
import dev.awf.workflow.Ref;
import dev.awf.workflow.WebhookTrigger;
import dev.awf.workflow.Workflow;
import dev.awf.workflow.WorkflowBuilder;
import java.util.List;
import java.util.Map;

/** The manual's examples are cut from this file. */
final class JavaExamples {
    private JavaExamples() {}

    static Workflow triggered() {
        WorkflowBuilder flow = Workflow.builder("audit");
        Ref<String> branch = flow.input("branch", String.class).defaultValue("main");
        flow.cron("15 6 * * MON-FRI")
                .timezone("Europe/Oslo")
                .overlap(Overlap.QUEUE)
                .catchUp()
                .input(branch, "release");
        WebhookTrigger pushes = flow.webhook("pushes", "PUSH_SECRET").events("push");
        pushes.inputFrom(branch, pushes.body("ref"));
        flow.start(flow.success("done"));
        return flow.build();
    }

    static Map<String, Object> checkedInputs() {
        List<Input> inputs = List.of(
                Input.builder("email", InputType.STRING)
                        .required(true)
                        .pattern("^.+@.+$")
                        .build(),
                Input.builder("count", InputType.INTEGER)
                        .defaultValue(5)
                        .min(1)
                        .max(10)
                        .build());

        Map<String, Object> values = InputValidator.validate(inputs, Map.of("email", "ada@example.com", "count", "7"));
        return values;
    }
}
