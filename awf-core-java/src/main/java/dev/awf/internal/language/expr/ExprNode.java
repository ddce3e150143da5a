package dev.awf.internal.language.expr;

import dev.awf.internal.base.value.Reference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node of an expression's syntax tree. */
sealed interface ExprNode {
    /** {@code key} is how it is written, where it is the key of a {@link Member}. */
    record Literal(@Nullable Object value, Reference.@Nullable Key key) implements ExprNode {
        Literal(@Nullable Object value) {
            this(value, null);
        }
    }

    record ListOf(List<ExprNode> items) implements ExprNode {}

    record Root(String name, int offset) implements ExprNode {}

    /** {@code a.b} or {@code a[b]}; {@code optional} after {@code ?.}, which covers the rest of the chain. */
    record Member(ExprNode target, ExprNode key, boolean optional) implements ExprNode {}

    /** An operator with one to three operands, or a function, by its spelling. */
    record Apply(String name, List<ExprNode> operands) implements ExprNode {}
}
