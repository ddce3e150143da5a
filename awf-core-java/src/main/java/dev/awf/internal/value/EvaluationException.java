package dev.awf.internal.value;

/** A value does not suit what is asked of it. The template or expression that asked adds the place. */
public class EvaluationException extends RuntimeException {
    public EvaluationException(String message) {
        super(message, null, false, false);
    }

    /** A field or item that is named does not exist. */
    public static final class Missing extends EvaluationException {
        public Missing(String message) {
            super(message);
        }
    }
}
