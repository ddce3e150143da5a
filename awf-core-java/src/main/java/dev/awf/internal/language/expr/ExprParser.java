package dev.awf.internal.language.expr;

import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.expr.ExprLexer.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Builds an expression's tree. Each method is one level of precedence, the loosest first. */
final class ExprParser {
    private static final List<String> SYMBOLS = List.of("==", "!=", "<", "<=", ">", ">=");
    private static final List<String> WORDS = List.of("in", "contains", "startsWith", "endsWith", "matches");
    /** A chain such as {@code a or b or c} is not nesting, but it is evaluated by recursion all the same. */
    private static final int MAX_OPERATORS = 1000;

    private final List<Token> tokens;
    private int next;
    private int depth;
    private int operators;

    private ExprParser(String text) {
        tokens = ExprLexer.tokens(text);
    }

    static boolean isLogical(String operator) {
        return SYMBOLS.contains(operator)
                || WORDS.contains(operator)
                || List.of("and", "&&", "or", "||", "not").contains(operator);
    }

    static ExprNode parse(String text) {
        ExprParser parser = new ExprParser(text);
        ExprNode expr = parser.choice();
        parser.expect("");
        return expr;
    }

    private ExprNode choice() {
        ExprNode test = chain(this::conjunction, "or", "||");
        if (!accept("?")) {
            return test;
        }
        ExprNode then = nested(this::choice);
        expect(":");
        return apply("?", test, then, nested(this::choice));
    }

    private ExprNode conjunction() {
        return chain(this::negation, "and", "&&");
    }

    private ExprNode negation() {
        return accept("not") || accept("!") ? apply("not", nested(this::negation)) : comparison();
    }

    private ExprNode comparison() {
        ExprNode left = sum();
        if (!atComparison()) {
            return left;
        }
        boolean negated = accept("not");
        String operator = take().text();
        int rightOffset = peek().offset();
        ExprNode right = sum();
        if (atComparison()) {
            throw new SyntaxException("comparisons cannot be chained", peek().offset(), "join them with 'and'");
        }
        if (operator.equals("matches") && right instanceof ExprNode.Literal literal) {
            try {
                Operators.pattern(Values.requireText(literal.value()));
            } catch (EvaluationException e) {
                throw new SyntaxException(String.valueOf(e.getMessage()), rightOffset);
            }
        }
        ExprNode comparison = apply(operator, left, right);
        return negated ? apply("not", comparison) : comparison;
    }

    private boolean atComparison() {
        String text = peek().text();
        return SYMBOLS.contains(text)
                || WORDS.contains(text.equals("not") ? tokens.get(next + 1).text() : text);
    }

    private ExprNode sum() {
        return chain(this::product, "+", "-");
    }

    private ExprNode product() {
        return chain(this::signed, "*", "/", "%");
    }

    private ExprNode signed() {
        return accept("-")
                ? apply("-", new ExprNode.Literal(Num.of(0)), nested(this::signed))
                : chain(this::member, "??");
    }

    private ExprNode member() {
        ExprNode expr = primary();
        boolean optional = false;
        while (List.of(".", "?.", "[").contains(peek().text())) {
            String symbol = take().text();
            optional |= symbol.equals("?.");
            count();
            if (symbol.equals("[") || (symbol.equals("?.") && accept("["))) {
                expr = new ExprNode.Member(expr, bracketedKey(), optional);
                expect("]");
            } else if (peek().isWord()) {
                Token name = take();
                Reference.Key key = new Reference.Key(name.text(), name.offset(), name.end(), false);
                expr = new ExprNode.Member(expr, new ExprNode.Literal(name.text(), key), optional);
            } else {
                throw unexpected("a field's name");
            }
        }
        return expr;
    }

    private ExprNode bracketedKey() {
        int first = next;
        ExprNode key = nested(this::choice);
        if (!(key instanceof ExprNode.Literal literal)) {
            return key;
        }
        Token written = tokens.get((first + next) / 2); // It may have brackets around it.
        return new ExprNode.Literal(
                literal.value(), Reference.Key.ofConstant(literal.value(), written.offset(), written.end()));
    }

    private ExprNode primary() {
        Token token = peek();
        if (accept("(")) {
            ExprNode inner = nested(this::choice);
            expect(")");
            return inner;
        }
        if (accept("[")) {
            return new ExprNode.ListOf(listUntil("]"));
        }
        if (token.text().equals("-") || token.text().equals("!") || token.text().equals("not")) {
            // A prefix operator to the right of a tighter one, as in "a ?? -1" or "a == !b".
            return token.text().equals("-") ? signed() : negation();
        }
        if (token.constant() == null && !token.isWord()) {
            throw unexpected("a value");
        }
        take();
        return switch (token.text()) {
            case "true", "false" -> new ExprNode.Literal(Boolean.valueOf(token.text()));
            case "nil" -> new ExprNode.Literal(null);
            default -> token.constant() != null ? new ExprNode.Literal(token.constant()) : named(token);
        };
    }

    private ExprNode named(Token name) {
        if (!accept("(")) {
            return new ExprNode.Root(name.text(), name.offset());
        }
        Integer arity = Operators.FUNCTIONS.get(name.text());
        if (arity == null) {
            throw new SyntaxException(
                    "unknown function '" + name.text() + "'",
                    name.offset(),
                    Suggestions.nearestOrAll(name.text(), Expression.functions()));
        }
        List<ExprNode> arguments = listUntil(")");
        if (arguments.size() != arity) {
            throw new SyntaxException(
                    "'" + name.text() + "' takes " + arity + " argument(s), not " + arguments.size(), name.offset());
        }
        return new ExprNode.Apply(name.text(), arguments);
    }

    private List<ExprNode> listUntil(String close) {
        List<ExprNode> items = new ArrayList<>();
        while (!accept(close)) {
            items.add(nested(this::choice));
            if (!accept(",")) {
                expect(close);
                break;
            }
        }
        return items;
    }

    private ExprNode chain(Supplier<ExprNode> operand, String... spellings) {
        ExprNode left = operand.get();
        while (List.of(spellings).contains(peek().text())) {
            left = apply(take().text(), left, operand.get());
        }
        return left;
    }

    private ExprNode nested(Supplier<ExprNode> inner) {
        Limits.checkNesting(++depth, peek().offset());
        ExprNode expr = inner.get();
        depth--;
        return expr;
    }

    private ExprNode apply(String operator, ExprNode... operands) {
        count();
        return new ExprNode.Apply(operator, List.of(operands));
    }

    private void count() {
        if (++operators > MAX_OPERATORS) {
            throw new SyntaxException("more than the limit of " + MAX_OPERATORS + " operators", peek().offset());
        }
    }

    private void expect(String text) {
        if (!peek().text().equals(text)) {
            throw unexpected(text.isEmpty() ? "an operator" : "'" + text + "'");
        }
        next++;
    }

    private SyntaxException unexpected(String wanted) {
        String found = peek().text().isEmpty() ? "the end" : "'" + peek().text() + "'";
        return new SyntaxException(
                "expected " + wanted + ", found " + found,
                peek().offset(),
                next == 0 && peek().text().equals(".") ? "a path in an expression has no leading dot" : "");
    }

    private boolean accept(String text) {
        boolean matches = peek().text().equals(text);
        next += matches ? 1 : 0;
        return matches;
    }

    private Token peek() {
        return tokens.get(next);
    }

    private Token take() {
        return tokens.get(next++);
    }
}
