package dev.awf.internal.journal.history;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.spi.MarkedSecrets;
import java.util.List;
import java.util.Map;

/**
 * What a run starts or resumes with.
 *
 * @param withheld the inputs whose values are never stored
 * @param typed those of them that are {@link SecretSource#TYPED}
 */
public record RunInputs(Map<String, Object> values, List<String> withheld, List<String> typed) {
    public static final RunInputs NONE = new RunInputs(Map.of(), List.of());

    public RunInputs(Map<String, Object> values, List<String> withheld) {
        this(values, withheld, List.of());
    }

    public RunInputs withValues(Map<String, Object> all) {
        return new RunInputs(all, withheld, typed);
    }

    /** Has those masked that are withheld, or secret by their name. */
    public void addTo(Secrets secrets) {
        for (String name : withheld) {
            secrets.withholdAll(name, values.get(name));
        }
        secrets.addByName(values);
    }

    /** Has all masked that a run with these inputs knows to be secret before its first step. */
    public void addTo(Secrets secrets, MarkedSecrets marked, Map<String, String> environment) {
        addTo(secrets);
        secrets.addByName(environment);
        marked.addTo(secrets, values, environment);
    }
}
