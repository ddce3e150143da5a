package dev.awf.internal.steps.agent;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.steps.model.Anthropic;
import dev.awf.internal.steps.model.OpenAiCompatible;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The providers that the workflows of one registry can name: a program's own, then the built-in ones. */
public final class Providers {
    private final Map<String, Provider> own = new LinkedHashMap<>();
    private final boolean complete;

    /** Loaded only for a workflow that has an agent. */
    private static final class BuiltIn {
        /** Workflows in code are checked against these while they are built. */
        static final List<Provider> CHECKED_EARLY = List.of(
                Claude.PROVIDER,
                Codex.PROVIDER,
                Gemini.PROVIDER,
                OpenCode.PROVIDER,
                Copilot.PROVIDER,
                Vibe.PROVIDER,
                new ProviderAdapter(new OpenAiCompatible()).provider());
        /** A new one goes here, since a program may already have a provider of its name, with other options. */
        static final List<Provider> CHECKED_LATE = List.of(new ProviderAdapter(new Anthropic()).provider());

        static Stream<Provider> all() {
            return Stream.concat(CHECKED_EARLY.stream(), CHECKED_LATE.stream());
        }
    }

    /** Of two with one name, the later counts. Unless they are {@code complete}, more may be registered later. */
    public Providers(List<ProviderAdapter> own, boolean complete) {
        for (ProviderAdapter each : own) {
            this.own.put(each.name(), each.provider());
        }
        this.complete = complete;
    }

    /** The names of all that an attempt at an agent or classify state may call. */
    public static List<String> namedBy(StepCall call) {
        return ProviderChoice.of(call.settings(), new Providers(List.of(), false)).stream()
                .map(choice -> choice.name().render(call.work().scope()).strip())
                .toList();
    }

    /** The keys of {@code options} for each built-in provider, by its name. */
    public static Map<String, List<Field>> builtInOptions() {
        Map<String, List<Field>> options = new LinkedHashMap<>();
        BuiltIn.all().forEach(provider -> options.put(provider.name(), provider.options()));
        return options;
    }

    /** Whether validation can tell by now what a name stands for. */
    boolean canCheck(String name) {
        return complete
                || own.containsKey(name)
                || BuiltIn.CHECKED_EARLY.stream().anyMatch(each -> each.name().equals(name));
    }

    @Nullable
    Provider find(String name) {
        Provider replacing = own.get(name);
        return replacing != null
                ? replacing
                : BuiltIn.all()
                        .filter(each -> each.name().equals(name))
                        .findFirst()
                        .orElse(null);
    }

    List<String> names() {
        return Stream.concat(BuiltIn.all().map(Provider::name), own.keySet().stream())
                .distinct()
                .toList();
    }

    Provider named(String name) {
        Provider provider = find(name);
        if (provider == null) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "unknown provider " + Values.describe(name),
                    Suggestions.nearestOrAll(name, names()));
        }
        return provider;
    }
}
