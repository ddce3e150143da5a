package dev.awf.internal.steps.agent;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.schema.Arguments;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.ProviderOption;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepCheck;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A provider that a state may call: its own, or one of its {@code fallback}.
 *
 * @param written the map that holds its {@code options}
 * @param intercepted whether its state offers the proxy's own tools
 */
record ProviderChoice(Template name, Settings written, boolean intercepted, Providers providers) {
    private static final Field PROVIDER = Field.required("provider", Shape.Simple.TEMPLATE);
    private static final Field OPTIONS = Field.optional("options", Shape.Simple.VALUE);
    static final List<Field> FIELDS = List.of(
            PROVIDER,
            OPTIONS,
            Field.optional(
                    "fallback",
                    new Shape.ListOf(new Shape.Either(Shape.Simple.TEMPLATE, Shape.Group.of(PROVIDER, OPTIONS)))));
    /** In the order in which they are tried. */
    static List<ProviderChoice> of(Settings state, Providers providers) {
        List<ProviderChoice> all = new ArrayList<>();
        boolean intercepted = ProxySettings.intercepts(state);
        for (Object entry : Stream.concat(Stream.of(state), state.list("fallback", Object.class).stream())
                .toList()) {
            Settings written = entry instanceof Settings map ? map : Settings.empty(state.position("fallback"));
            Template name = entry instanceof Template alone ? alone : written.template("provider");
            if (name != null) {
                all.add(new ProviderChoice(name, written, intercepted, providers));
            }
        }
        return all;
    }

    void check(StepCheck check) {
        check.needs("provider", name.text().strip());
        if (!name.isLiteral() || !providers.canCheck(name.text().strip())) {
            return;
        }
        Provider provider = providers.find(name.text().strip());
        if (provider == null) {
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            name.position(),
                            check.owner() + " has the unknown provider '" + name + "'",
                            Suggestions.nearestOrAll(name.text(), providers.names()));
            return;
        }
        Settings options = provider.arguments(check.owner(), intercepted).check(written, check.problems());
        String optionError = provider.optionError().apply(options);
        if (!optionError.isEmpty()) {
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            written.position("options"),
                            check.owner() + ": " + optionError,
                            "");
        }
        ModelNames.check(provider.name(), options, check);
        if (CallBudget.cannotLimit(check.workflow(), provider, check.catalog().config())) {
            check.problems()
                    .warning(
                            ErrorCode.INVALID_VALUE,
                            name.position(),
                            CallBudget.costWarning(provider),
                            "limit max_tokens too, or give its model a price under 'prices' in the configuration");
        }
    }

    Provider provider(StepCall call) {
        return providers.named(name.render(call.work().scope()).strip());
    }

    Settings options(Provider provider, StepCall call) {
        Problems problems = new Problems();
        Arguments arguments = provider.arguments(provider.name(), intercepted);
        TemplatedValue values = TemplatedValue.under(written, arguments.key());
        Position at = values.node().position();
        Settings options = Template.together(
                at,
                () -> arguments.read(
                        completed(arguments.evaluate(values, call.work().scope()), provider, call), at, problems));
        if (!name.isLiteral()) { // Otherwise validation has warned already.
            problems.inOrder().forEach(problem -> call.warnOnce(problem.summary()));
        }
        String optionError = provider.optionError().apply(options);
        if (!optionError.isEmpty()) {
            throw new CodedException(ErrorCode.BAD_INPUT, optionError);
        }
        return options;
    }

    /** Fills in what environment variables stand in for, and has the secrets masked before any message can hold one. */
    private static @Nullable Object completed(@Nullable Object given, Provider provider, StepCall call) {
        if (!(given instanceof Map)) {
            return given;
        }
        Map<String, @Nullable Object> values = new LinkedHashMap<>(Values.map(given));
        for (ProviderOption<?> option : provider.declared()) {
            String variable = call.dirs()
                    .environment()
                    .getOrDefault(option.variable(), "")
                    .strip();
            Object value = values.get(option.name());
            if (!variable.isEmpty() && (value == null || Values.text(value).isBlank())) {
                value = variable;
                values.put(option.name(), value);
            }
            if (option.name().equals("headers")) {
                call.spool().secrets().addHeaders(Doc.of(value).fields());
            }
            if (option.secret() && value != null && !Values.text(value).isBlank()) {
                call.spool().secrets().add(Values.text(value).strip());
            }
        }
        return values;
    }
}
