package dev.awf.internal.steps.agent;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Config;
import dev.awf.internal.language.project.SpendSettings;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.spi.CallLedger;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.LedgerLine;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.Usage;
import dev.awf.internal.steps.model.OpenAiCompatible;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Admits one execution's calls under the budgets of their workflows and of the day, and prices them. */
final class CallBudget {
    private static final String COST = "max_cost_usd";

    private final SpendSettings settings;

    private CallBudget(SpendSettings settings) {
        this.settings = settings;
    }

    static CallBudget of(StepCall call) {
        return call.shared(
                CallBudget.class,
                () -> new CallBudget(SpendSettings.of(call.catalog().config())));
    }

    /** Whether it is known before any call that the workflow's {@code max_cost_usd} cannot limit this provider. */
    static boolean cannotLimit(WorkflowModel workflow, Provider provider, Config config) {
        return limitsCost(workflow)
                && !provider.has(Provider.Trait.REPORTS_COST)
                && SpendSettings.of(config).prices().isEmpty();
    }

    private static boolean limitsCost(WorkflowModel workflow) {
        return workflow.settings().group("budget").has(COST);
    }

    static String costWarning(Provider provider) {
        return dependsOnServer(provider)
                ? COST + " limits " + provider.name() + " only if its server reports what a call cost"
                : provider.name() + " reports no cost, so " + COST + " does not limit it";
    }

    private static boolean dependsOnServer(Provider provider) {
        return provider.name().equals(OpenAiCompatible.NAME);
    }

    /** Books a call that is about to start, or says which limit forbids it. No two calls can take the last one. */
    synchronized @Nullable CallError admit(LedgerLine line, StepCall call) {
        CallLedger ledger = call.ledger();
        for (Invocation around : call.work().invocation().chain()) {
            String reached = reached(around, ledger);
            if (!reached.isEmpty()) {
                around.exceedBudget();
                return new CallError(
                        CallError.Kind.BUDGET,
                        "the budget of '" + around.workflow().name() + "' is spent: " + reached);
            }
        }
        CallError refusal = line.replayed() || settings.dailyLimits().isEmpty() ? null : checkToday(ledger);
        if (refusal == null) {
            ledger.started(line);
        }
        return refusal;
    }

    private static String reached(Invocation around, CallLedger ledger) {
        Settings budget = around.workflow().settings().group("budget");
        Map<String, BigDecimal> limits = new LinkedHashMap<>();
        budget.keys().forEach(key -> limits.put(key, Values.requireNumber(budget.get(key, Number.class))));
        Usage usage = ledger.spentWithin(around.path());
        return reached(
                limits,
                Map.of(
                        "max_agent_calls",
                        BigDecimal.valueOf(ledger.callsWithin(around.path())),
                        "max_tokens",
                        BigDecimal.valueOf(usage.tokens()),
                        COST,
                        usage.costUsd()));
    }

    private @Nullable CallError checkToday(CallLedger ledger) {
        Instant now = Instant.now();
        Usage usage = ledger.spentByProjectSince(settings.midnight(now, 0));
        String reached = reached(
                settings.dailyLimits(),
                Map.of(
                        SpendSettings.TOKENS_PER_DAY,
                        BigDecimal.valueOf(usage.tokens()),
                        SpendSettings.COST_PER_DAY,
                        usage.costUsd()));
        Instant reset = settings.midnight(now, 1);
        return reached.isEmpty()
                ? null
                : new CallError(
                                CallError.Kind.BUDGET,
                                "the project's daily budget is spent: " + reached + "; it resets at " + reset)
                        .resettingAt(reset);
    }

    /** The first limit that has been reached, in words; empty if none has. */
    private static String reached(Map<String, BigDecimal> limits, Map<String, BigDecimal> spent) {
        for (Map.Entry<String, BigDecimal> limit : limits.entrySet()) {
            BigDecimal used = requireNonNull(spent.get(limit.getKey()));
            if (used.compareTo(limit.getValue()) >= 0) {
                return used.toPlainString() + " of " + limit.getKey() + " "
                        + limit.getValue().toPlainString();
            }
        }
        return "";
    }

    /**
     * The line of a call that has used this much. A cost of zero for some tokens is no cost: OpenCode reports that for
     * any model whose price it does not know.
     *
     * @param asked the call as it was admitted
     * @param reportedModel empty if the provider has named none
     * @param usage null if nothing is known
     */
    LedgerLine priced(LedgerLine asked, Provider provider, String reportedModel, @Nullable Usage usage) {
        SpendSettings.Price price =
                settings.prices().getOrDefault(reportedModel, settings.prices().get(asked.model()));
        Usage used = requireNonNullElse(usage, Usage.NONE);
        boolean hasCost = used.costUsd().signum() > 0
                || (usage != null && usage.isNone() && provider.has(Provider.Trait.REPORTS_COST));
        BigDecimal cost = hasCost || price == null
                ? used.costUsd()
                : price.of(used.tokensInput(), used.tokensOutput(), used.tokensCached());
        return new LedgerLine(
                asked.id(),
                asked.provider(),
                reportedModel.isEmpty() ? asked.model() : reportedModel,
                used.withCost(cost.setScale(Usage.BOOKED_DECIMALS, RoundingMode.HALF_UP)),
                hasCost || price != null,
                asked.replayed());
    }

    /**
     * Warns, once for each provider and model, of a call that has escaped a limit on cost.
     *
     * @param validated whether validation has seen its provider, and so has warned of what it could know
     */
    void warnIfUnpriced(LedgerLine line, Provider provider, boolean validated, StepCall call) {
        boolean ofWorkflow =
                call.work().invocation().chain().stream().anyMatch(around -> limitsCost(around.workflow()));
        boolean ofDay = settings.dailyLimits().containsKey(SpendSettings.COST_PER_DAY);
        if (line.priced() || line.replayed() || line.usage().isNone() || !(ofWorkflow || ofDay)) {
            return;
        }
        boolean told = validated
                && cannotLimit(call.work().workflow(), provider, call.catalog().config());
        if (!told && call.isFirstWarning(List.of(COST, line.provider(), line.model()))) {
            String why = provider.has(Provider.Trait.REPORTS_COST) || dependsOnServer(provider)
                    ? " gave no cost for a call"
                    : " reports no cost";
            call.warn(provider.name() + why + ", so " + (ofWorkflow ? COST : SpendSettings.COST_PER_DAY)
                    + " does not limit it; give "
                    + (line.model().isEmpty() ? "its model" : "'" + line.model() + "'")
                    + " a price under 'prices' in the configuration");
        }
    }
}
