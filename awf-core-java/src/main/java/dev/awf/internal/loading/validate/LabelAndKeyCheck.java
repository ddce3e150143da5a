package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.template.RootNames;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.language.template.TemplateOutline;
import org.jspecify.annotations.Nullable;

/** Checks a workflow's labels and concurrency key, which are rendered before the run and stored in plain text. */
record LabelAndKeyCheck(WorkflowModel workflow, ReferenceCheck references, Problems problems) {
    void run() {
        workflow.labels().forEach((name, value) -> check("the label '" + name + "'", value));
        Concurrency concurrency = workflow.concurrency();
        if (concurrency != null) {
            Template key = concurrency.key();
            if (key.text().isBlank()) {
                problems.error(ErrorCode.INVALID_VALUE, key.position(), "the concurrency key is empty", "");
            }
            check("the concurrency key", key);
        }
    }

    private void check(String subject, Template template) {
        TemplateOutline outline = template.outline();
        if (outline.readsRoot()) {
            problems.error(
                    ErrorCode.INVALID_VALUE,
                    template.position(),
                    subject + " reads the whole root, which can hold a secret",
                    "name each value, as in {{.inputs.NAME}}");
        }
        Places places = template::positionOf;
        for (Reference reference : outline.references()) {
            String reads = subject + " reads " + reference;
            String name = reference.path().size() > 1 ? reference.path().get(1) : null;
            DeclaredNames inputs = references.inputs();
            if (!isKnownBeforeRun(reference.root(), name)) {
                problems.error(
                        ErrorCode.UNDEFINED_REFERENCE,
                        places.of(reference),
                        reads + ", but it is rendered before the run",
                        "it sees only .inputs, .env and .workflow.Name");
            } else if (mayBeSecret(reference.root(), name)) {
                problems.error(
                        ErrorCode.INVALID_VALUE,
                        places.of(reference),
                        reads + (name == null ? ", which can hold a secret" : ", which is a secret"),
                        "labels and keys are stored and shown in plain text");
            } else if (name != null && reference.root().equals("env")) {
                references.needs("env", name);
            } else if (name != null && reference.root().equals("inputs") && !inputs.contains(name)) {
                problems.add(new Problem(
                        Problem.Level.LINT,
                        ErrorCode.UNDEFINED_REFERENCE,
                        places.of(reference, 1),
                        reads + ", but the input '" + name + "' is not declared",
                        inputs.didYouMean(name)));
            }
        }
    }

    private static boolean isKnownBeforeRun(String root, @Nullable String name) {
        return root.equals("inputs")
                || root.equals("env")
                || (root.equals("workflow") && name != null && "Name".equals(RootNames.WORKFLOW.find(name)));
    }

    /** With no {@code name}, the whole root is read. */
    private boolean mayBeSecret(String root, @Nullable String name) {
        if (root.equals("env")) {
            return name == null
                    || Secrets.isSecretName(name)
                    || workflow.webhookSecrets().contains(name);
        }
        return root.equals("inputs")
                && ((name != null && Secrets.isSecretName(name))
                        || workflow.inputs().stream()
                                .anyMatch(input -> input.isMasked() && (name == null || name.equals(input.name()))));
    }
}
