package dev.awf.internal.language.expr;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.base.value.MemoryBudget;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A parsed expression. */
public final class Expression {
    /** Thrown when an expression reads a field of a state that has not run. Each caller decides what that means. */
    public static final class StateNotRun extends RuntimeException {
        private final String state;

        public StateNotRun(String state) {
            super(state, null, false, false);
            this.state = state;
        }

        public String state() {
            return state;
        }
    }

    private final String text;
    private final Position position;
    private final ExprNode tree;

    /**
     * Parses the value that starts at {@code position}.
     *
     * @throws SyntaxException if it is not an expression
     */
    public Expression(String text, Position position) {
        this.text = text;
        this.position = position;
        this.tree = ExprParser.parse(text);
    }

    public String text() {
        return text;
    }

    /** Whether the syntax alone shows that the expression gives a boolean. */
    public boolean givesTruth() {
        return tree instanceof ExprNode.Apply apply
                ? ExprParser.isLogical(apply.name())
                : tree instanceof ExprNode.Literal literal && literal.value() instanceof Boolean;
    }

    /** The names of the functions that an expression can call. */
    public static Set<String> functions() {
        return new TreeSet<>(Operators.FUNCTIONS.keySet());
    }

    public Position positionOf(int from, int to) {
        return position.within(text, from, to);
    }

    /**
     * The expression's value.
     *
     * @throws CodedException with {@code EXPRESSION_FAILED} if an operand does not suit its operator
     * @throws StateNotRun if it reads a field of such a state
     */
    public @Nullable Object evaluate(Map<String, @Nullable Object> root) {
        try {
            return MemoryBudget.<@Nullable Object>evaluate(() -> evaluate(tree, root));
        } catch (EvaluationException e) {
            throw failure(e);
        }
    }

    /** As {@link #evaluate(Map)}, for an expression that must give a truth value. */
    public boolean holds(Map<String, @Nullable Object> root) {
        try {
            return Operators.truth(evaluate(root));
        } catch (EvaluationException e) {
            throw failure(e);
        }
    }

    /**
     * As {@link #holds}, for data whose fields may be absent. A test of an absent field is unknown, as one of NULL is in
     * SQL, and an unknown result is false. A comparison with nil, {@code ??} and {@code ?.} provide for the absence.
     */
    public boolean holdsIfPresent(Map<String, @Nullable Object> root) {
        try {
            return MemoryBudget.evaluate(() -> Boolean.TRUE.equals(truthIfKnown(tree, root)));
        } catch (EvaluationException e) {
            throw failure(e);
        }
    }

    private static @Nullable Boolean truthIfKnown(ExprNode expr, Map<String, @Nullable Object> root) {
        if (!(expr instanceof ExprNode.Apply apply
                && List.of("not", "and", "&&", "or", "||").contains(apply.name()))) {
            return readsAbsent(expr, root) ? null : Operators.truth(evaluate(expr, root));
        }
        Boolean first = truthIfKnown(apply.operands().get(0), root);
        if (apply.name().equals("not")) {
            return first == null ? null : !first;
        }
        Boolean decisive = List.of("or", "||").contains(apply.name());
        if (decisive.equals(first)) {
            return first;
        }
        Boolean second = truthIfKnown(apply.operands().get(1), root);
        return (first != null || decisive.equals(second)) ? second : null;
    }

    private static boolean readsAbsent(ExprNode expr, Map<String, @Nullable Object> root) {
        if (expr instanceof ExprNode.Member member) {
            return readsAbsent(member.target() instanceof ExprNode.Apply ? member.target() : member.key(), root)
                    || (!isOptional(member) && evaluate(member, root) == null);
        }
        if (!(expr instanceof ExprNode.Apply apply) || List.of("??", "?").contains(apply.name())) {
            return false;
        }
        return apply.operands().stream().noneMatch(each -> each instanceof ExprNode.Literal nil && nil.value() == null)
                && apply.operands().stream().anyMatch(each -> readsAbsent(each, root));
    }

    private static boolean isOptional(ExprNode expr) {
        return expr instanceof ExprNode.Member member && (member.optional() || isOptional(member.target()));
    }

    private CodedException failure(EvaluationException cause) {
        return new CodedException(
                ErrorCode.EXPRESSION_FAILED,
                position + ": in '" + text.strip() + "': " + cause.getMessage(),
                "",
                cause);
    }

    private static @Nullable Object evaluate(ExprNode expr, Map<String, @Nullable Object> root) {
        if (expr instanceof ExprNode.Literal literal) {
            return literal.value();
        }
        if (expr instanceof ExprNode.ListOf list) {
            return list.items().stream().map(item -> evaluate(item, root)).toList();
        }
        if (expr instanceof ExprNode.Root name) {
            return root.get(name.name());
        }
        return expr instanceof ExprNode.Member member ? member(member, root) : apply((ExprNode.Apply) expr, root);
    }

    private static @Nullable Object member(ExprNode.Member member, Map<String, @Nullable Object> root) {
        Object target = evaluate(member.target(), root);
        Object key = evaluate(member.key(), root);
        if (target == null
                && !member.optional()
                && member.target() instanceof ExprNode.Member state
                && state.target() instanceof ExprNode.Root states
                && Fields.normalize(states.name()).equals("states")) {
            throw new StateNotRun(Values.text(evaluate(state.key(), root)));
        }
        if (target instanceof Map<?, ?> map && key != null) {
            return map.get(Values.requireText(key));
        }
        if (target instanceof List<?> list && Values.number(key) != null) {
            int index = Values.requireInt(key);
            int fromStart = index < 0 ? list.size() + index : index;
            return fromStart >= 0 && fromStart < list.size() ? list.get(fromStart) : null;
        }
        return null;
    }

    private static @Nullable Object apply(ExprNode.Apply apply, Map<String, @Nullable Object> root) {
        MemoryBudget budget = MemoryBudget.current();
        long before = budget.held();
        Object result = operate(apply, root);
        if (!(result instanceof List || result instanceof Map)) {
            budget.hold(before);
            budget.take(result instanceof String text ? MemoryBudget.text(text.length()) : 0);
        }
        return result;
    }

    private static @Nullable Object operate(ExprNode.Apply apply, Map<String, @Nullable Object> root) {
        List<ExprNode> operands = apply.operands();
        Object first = evaluate(operands.get(0), root);
        return switch (apply.name()) {
            case "?" -> evaluate(operands.get(Operators.truth(first) ? 1 : 2), root);
            case "or", "||" -> Operators.truth(first) || Operators.truth(evaluate(operands.get(1), root));
            case "and", "&&" -> Operators.truth(first) && Operators.truth(evaluate(operands.get(1), root));
            case "??" -> first != null ? first : evaluate(operands.get(1), root);
            default ->
                operands.size() == 1
                        ? Operators.unary(apply.name(), first)
                        : Operators.binary(apply.name(), first, evaluate(operands.get(1), root));
        };
    }

    /**
     * Every path that the expression reads from the root, as far as its keys are constants. The paths may be absent.
     */
    public List<Reference> references() {
        List<Reference> found = new ArrayList<>();
        collect(tree, new ArrayDeque<>(), found);
        return found;
    }

    private static void collect(ExprNode expr, Deque<Reference.Key> keys, List<Reference> found) {
        if (expr instanceof ExprNode.Root root) {
            int start = root.offset();
            keys.addFirst(
                    new Reference.Key(root.name(), start, start + root.name().length(), false));
            found.add(Reference.of(List.copyOf(keys), start, true));
        } else if (expr instanceof ExprNode.Member member) {
            if (member.key() instanceof ExprNode.Literal literal && literal.key() != null) {
                keys.addFirst(literal.key());
            } else {
                keys.clear();
                collect(member.key(), new ArrayDeque<>(), found);
            }
            collect(member.target(), keys, found);
        } else if (expr instanceof ExprNode.Apply apply) {
            apply.operands().forEach(operand -> collect(operand, new ArrayDeque<>(), found));
        } else if (expr instanceof ExprNode.ListOf list) {
            list.items().forEach(item -> collect(item, new ArrayDeque<>(), found));
        }
    }

    @Override
    public String toString() {
        return text;
    }
}
