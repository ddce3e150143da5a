package dev.awf.internal.template;

import java.util.List;

/** A piece of a template's structure. {@code offset} is where its action opens. */
sealed interface Part {
    record Literal(String text) implements Part {}

    record Print(Term term, int offset) implements Part {}

    /** {@code $name := term} if it {@code declares}, else {@code $name = term}. */
    record Assign(String variable, boolean declares, Term term, int offset) implements Part {}

    /** {@code if}, {@code with} or {@code range}, with the variables that its head declares. */
    record Block(String keyword, List<String> variables, Term test, List<Part> body, List<Part> otherwise, int offset)
            implements Part {}

    /** Leaves a range if it {@code breaks}, else goes on with its next item. */
    record Jump(boolean breaks) implements Part {}
}
