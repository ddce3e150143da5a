package dev.awf.internal.tooling.eval;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.executor.RunTags;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunIds;
import dev.awf.internal.spi.MarkedSecrets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The runs that an eval is to make: each case for each variant, so many times. Every one has been checked. */
public final class EvalPlan {
    private static final int MOST_RUNS = 100_000;
    private static final String LABEL = "eval";

    private final String id = RunIds.next().substring(0, 8);
    private final RunService service;
    private final WorkflowModel workflow;
    private final MarkedSecrets marked;
    private final List<Variant> variants;
    private final List<Trial> trials = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final int repeat;

    /**
     * One case with one variant.
     *
     * @param inputs what {@code given} comes to, with defaults and types
     * @param key its concurrency key, or empty
     */
    public record Trial(EvalCase of, Variant variant, Map<String, Object> given, RunInputs inputs, String key) {}

    /**
     * Checks each run as its start would.
     *
     * @param common the inputs of every case that does not give them itself. A varied input beats both
     * @throws CodedException with the cases that would be refused
     */
    public EvalPlan(
            RunService service,
            WorkflowModel workflow,
            List<EvalCase> cases,
            Map<String, Object> common,
            List<VariedInput> varied,
            int repeat) {
        this.service = service;
        this.workflow = workflow;
        this.repeat = repeat;
        checkSize(cases, varied);
        marked = new MarkedSecrets(workflow, service.loader().registry());
        variants = Variant.allOf(varied, workflow, dirs().workingDir(), secretsOf(new RunInputs(common, List.of())));
        CaseErrors caseErrors = new CaseErrors();
        for (EvalCase each : cases) {
            for (Variant variant : variants) {
                try {
                    trials.add(trial(each, variant, common));
                } catch (InputValidationException e) {
                    e.errors().forEach(error -> caseErrors.add(each.place() + ": " + error, ""));
                } catch (CodedException e) {
                    if (e.code() != ErrorCode.VALIDATION_FAILED) {
                        throw e;
                    }
                    caseErrors.add(each.place() + ": " + e.getMessage(), e.hint());
                }
            }
        }
        caseErrors.throwAny(ErrorCode.VALIDATION_FAILED);
    }

    private void checkSize(List<EvalCase> cases, List<VariedInput> varied) {
        double runs = (double) cases.size() * repeat;
        for (VariedInput input : varied) {
            runs *= input.values().size();
        }
        if (runs > MOST_RUNS) {
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    String.format(Locale.ROOT, "%,.0f runs are more than an eval's limit of %,d", runs, MOST_RUNS),
                    "use fewer cases, varied values or repeats");
        }
    }

    private Trial trial(EvalCase each, Variant variant, Map<String, Object> common) {
        Map<String, Object> explicit = new LinkedHashMap<>(common);
        explicit.putAll(each.inputs());
        explicit.putAll(variant.given());
        GivenInputs given = service.request(explicit).given();
        warnings.addAll(given.checkNames(workflow));
        RunInputs inputs = given.forStart(workflow, dirs().workingDir());
        try {
            String runId = RunIds.next();
            RunTags tags = RunTags.of(
                    runId,
                    workflow,
                    inputs.values(),
                    labels(),
                    service.loader(),
                    service.runs().codec(runId));
            return new Trial(each, variant, explicit, inputs, tags.key().key());
        } catch (CodedException e) {
            throw new CodedException(e.code(), secretsOf(inputs).mask(e.getMessage()), e.hint(), e);
        }
    }

    private Directories dirs() {
        return service.loader().catalog().dirs();
    }

    /** The secrets that a run with these inputs starts with. */
    Secrets secretsOf(RunInputs inputs) {
        Secrets secrets = new Secrets();
        inputs.addTo(secrets, marked, dirs().environment());
        return secrets;
    }

    /** Those of all its runs: what one case expects may be another run's secret. */
    Secrets allSecrets() {
        Secrets all = new Secrets();
        Set<Object> seen = new HashSet<>();
        for (Trial trial : trials) {
            Map<String, Object> values = trial.inputs().values();
            for (Map.Entry<String, Object> input : values.entrySet()) {
                String name = input.getKey();
                boolean isSecret =
                        trial.inputs().withheld().contains(name) || marked.hasInput(name) || Secrets.isSecretName(name);
                if (isSecret && seen.add(input.getValue())) {
                    all.withholdAll(name + "/" + seen.size(), input.getValue());
                }
            }
        }
        return all;
    }

    public String id() {
        return id;
    }

    /** Those that each of its runs has. */
    public Map<String, String> labels() {
        return Map.of(LABEL, id);
    }

    /** Of inputs that are probably misspelt. */
    public Set<String> warnings() {
        return warnings;
    }

    public List<Variant> variants() {
        return variants;
    }

    public int runs() {
        return trials.size() * repeat;
    }

    /** The variants of a case follow each other, so that an eval that is cut short has treated them alike. */
    Trial run(int index) {
        return trials.get(index % trials.size());
    }

    RunService service() {
        return service;
    }

    WorkflowModel workflow() {
        return workflow;
    }
}
