package dev.awf.internal.step;

import java.math.BigDecimal;

/** What an agent's calls consumed. */
public record Usage(long tokensInput, long tokensOutput, boolean estimated, BigDecimal costUsd) {
    public static final Usage NONE = new Usage(0, 0, false, BigDecimal.ZERO);

    public long tokens() {
        return tokensInput + tokensOutput;
    }

    public boolean isNone() {
        return tokens() == 0 && costUsd.signum() == 0;
    }

    public Usage plus(Usage other) {
        return new Usage(
                tokensInput + other.tokensInput,
                tokensOutput + other.tokensOutput,
                estimated || other.estimated,
                costUsd.add(other.costUsd));
    }
}
