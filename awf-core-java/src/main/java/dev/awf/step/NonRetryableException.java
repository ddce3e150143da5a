package dev.awf.step;

import org.jspecify.annotations.Nullable;

/** Fails a step for a reason that another attempt cannot mend. Its {@code retry} is skipped; its routes apply. */
public class NonRetryableException extends RuntimeException {
    public NonRetryableException(String message) {
        super(message);
    }

    public NonRetryableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
