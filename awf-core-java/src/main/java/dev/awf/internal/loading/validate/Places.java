package dev.awf.internal.loading.validate;

import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.language.expr.Expression;

/** Finds a part of one template or expression in its file. That takes time, so it is asked only for a problem. */
interface Places {
    Position of(int from, int to);

    /** Whether the text is an expression, where a hyphen in a name would be a minus. */
    default boolean isExpression() {
        return false;
    }

    static Places in(Expression expression) {
        return new Places() {
            @Override
            public Position of(int from, int to) {
                return expression.positionOf(from, to);
            }

            @Override
            public boolean isExpression() {
                return true;
            }
        };
    }

    default Position of(Reference path) {
        // The bracket that closes a last key belongs to the path.
        boolean bracketed = path.keys().get(path.keys().size() - 1).quoted();
        return of(path.offset(), path.end() + (bracketed ? 1 : 0));
    }

    /** The place of one of the path's names. */
    default Position of(Reference path, int index) {
        Reference.Key key = path.keys().get(index);
        return of(key.from(), key.to());
    }
}
