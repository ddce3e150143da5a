package dev.awf.internal.table;

/** A table will not do what was asked. The step fails, and its routes apply. */
final class Refusal extends RuntimeException {
    private final String hint;

    Refusal(String message, String hint) {
        super(message, null, false, false);
        this.hint = hint;
    }

    String hint() {
        return hint;
    }
}
