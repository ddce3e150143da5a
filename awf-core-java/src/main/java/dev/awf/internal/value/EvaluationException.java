package dev.awf.internal.value;

/** A value does not suit what is asked of it. The template or expression that asked adds the place. */
public final class EvaluationException extends RuntimeException {
    public EvaluationException(String message) {
        super(message, null, false, false);
    }
}
