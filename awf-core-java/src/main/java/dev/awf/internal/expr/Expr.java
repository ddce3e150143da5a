package dev.awf.internal.expr;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression's tree. */
sealed interface Expr {
    record Literal(@Nullable Object value) implements Expr {}

    record ListOf(List<Expr> items) implements Expr {}

    record Root(String name, int offset) implements Expr {}

    /** {@code a.b} or {@code a[b]}; {@code optional} after {@code ?.}, which covers the rest of the chain. */
    record Member(Expr target, Expr key, boolean optional) implements Expr {}

    /** An operator with one to three operands, or a function, by its spelling. */
    record Apply(String name, List<Expr> operands) implements Expr {}
}
