package dev.awf.internal.language.template;

import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.language.template.TemplateLexer.Token;
import dev.awf.internal.language.template.TemplateLexer.TokenType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses a template into a tree, and reports every error that shows without rendering it. */
final class TemplateParser {
    private final List<Token> tokens;
    private final List<String> variables = new ArrayList<>(List.of(".", "$"));
    private int next;
    private int depth;
    private int ranges;

    private TemplateParser(String text) {
        tokens = TemplateLexer.tokens(text);
    }

    static List<TemplatePart> parse(String text) {
        TemplateParser parser = new TemplateParser(text);
        List<TemplatePart> parts = parser.parts();
        if (parser.peek().type() != TokenType.END) {
            throw new SyntaxException(
                    "'" + parser.peek().text() + "' has no 'if', 'with' or 'range' before it",
                    parser.peek().offset());
        }
        return parts;
    }

    /** Reads up to the end of the text, or up to the keyword of an {@code else} or {@code end}. */
    private List<TemplatePart> parts() {
        List<TemplatePart> parts = new ArrayList<>();
        while (peek().type() != TokenType.END) {
            Token token = take();
            if (token.type() == TokenType.TEXT) {
                parts.add(new TemplatePart.Literal(token.text()));
            } else if (peek().is(TokenType.NAME, "else") || peek().is(TokenType.NAME, "end")) {
                break;
            } else {
                parts.add(action(token.offset()));
            }
        }
        return parts;
    }

    private TemplatePart action(int offset) {
        Token first = peek();
        return switch (first.type() == TokenType.NAME ? first.text() : "") {
            case "if", "with", "range" -> block(offset);
            case "break", "continue" -> jump();
            case "define", "template", "block" ->
                throw new SyntaxException(
                        "'" + first.text() + "' is not supported", first.offset(), "share text with use_template");
            default -> printOrAssign(offset);
        };
    }

    private TemplatePart jump() {
        Token keyword = take();
        if (ranges == 0) {
            throw new SyntaxException("'" + keyword.text() + "' is outside a 'range'", keyword.offset());
        }
        close();
        return new TemplatePart.Jump(keyword.text().equals("break"));
    }

    private TemplatePart printOrAssign(int offset) {
        if (isVariableBefore(":=") || isVariableBefore("=")) {
            Token variable = take();
            boolean declares = take().text().equals(":=");
            TemplateTerm term = pipeline();
            close();
            if (declares) {
                variables.add(variable.text());
            }
            return new TemplatePart.Assign(declared(variable), declares, term, offset);
        }
        TemplateTerm term = pipeline();
        close();
        return new TemplatePart.Print(term, offset);
    }

    private TemplatePart block(int offset) {
        Limits.checkNesting(++depth, offset);
        String keyword = take().text();
        int outerVariables = variables.size();
        List<String> declared = declarations(keyword);
        TemplateTerm test = pipeline();
        close();
        variables.addAll(declared);
        int loops = keyword.equals("range") ? 1 : 0;
        ranges += loops;
        List<TemplatePart> body = parts();
        ranges -= loops;
        variables.subList(outerVariables + declared.size(), variables.size()).clear();
        List<TemplatePart> otherwise = otherwise(keyword, offset);
        variables.subList(outerVariables, variables.size()).clear();
        depth--;
        return new TemplatePart.Block(keyword, declared, test, body, otherwise, offset);
    }

    /** Reads what follows a block's body, through its {@code end}. */
    private List<TemplatePart> otherwise(String keyword, int offset) {
        List<TemplatePart> otherwise = List.of();
        if (accept(TokenType.NAME, "else")) {
            if (peek().is(TokenType.NAME, "if") || peek().is(TokenType.NAME, "with")) {
                return List.of(block(peek().offset()));
            }
            close();
            otherwise = parts();
        }
        if (!accept(TokenType.NAME, "end")) {
            throw new SyntaxException("'" + keyword + "' is not closed", offset, "add {{end}}");
        }
        close();
        return otherwise;
    }

    private List<String> declarations(String keyword) {
        List<String> declared = new ArrayList<>();
        if (keyword.equals("range") && isVariableBefore(",")) {
            declared.add(take().text());
            take();
            if (!isVariableBefore(":=")) {
                throw unexpected();
            }
        }
        if (isVariableBefore(":=")) {
            declared.add(take().text());
            take();
        }
        return declared;
    }

    private TemplateTerm pipeline() {
        int outerDepth = depth;
        TemplateTerm term = command(null);
        while (accept(TokenType.SYMBOL, "|")) {
            Limits.checkNesting(++depth, peek().offset());
            term = command(term);
        }
        depth = outerDepth;
        return term;
    }

    /** In {@code X | orElse "d"} the constant can only be meant as the fallback: as the value, it would always win. */
    private static boolean isFallback(String function, List<TemplateTerm> arguments) {
        return function.equals("orElse")
                && arguments.size() == 1
                && arguments.get(0) instanceof TemplateTerm.Constant constant
                && constant.value() != null;
    }

    private TemplateTerm command(@Nullable TemplateTerm piped) {
        Token first = peek();
        if (first.type() == TokenType.NAME && TemplateFunctions.exists(first.text())) {
            take();
            List<TemplateTerm> arguments = new ArrayList<>();
            while (startsOperand()) {
                arguments.add(operand());
            }
            if (piped != null) {
                arguments.add(isFallback(first.text(), arguments) ? 0 : arguments.size(), piped);
            }
            TemplateFunctions.checkArity(first.text(), arguments.size(), first.offset());
            return new TemplateTerm.Call(first.text(), arguments);
        }
        TemplateTerm operand = operand();
        if (piped != null || startsOperand()) {
            throw first.type() == TokenType.NAME
                            && operand instanceof TemplateTerm.Lookup lookup
                            && lookup.fields().size() == 1
                    ? unknownFunction(first)
                    : new SyntaxException("only a function can take arguments", first.offset());
        }
        return operand;
    }

    private boolean startsOperand() {
        return switch (peek().type()) {
            case NAME, VARIABLE, CONSTANT -> true;
            default -> peek().is(TokenType.SYMBOL, "(");
        };
    }

    private TemplateTerm operand() {
        if (!startsOperand()) {
            throw unexpected();
        }
        Token token = take();
        return switch (token.type()) {
            case CONSTANT -> new TemplateTerm.Constant(token.value(), token.offset(), token.end());
            case VARIABLE -> variable(token);
            case NAME -> named(token);
            default -> bracketed(token);
        };
    }

    private TemplateTerm variable(Token variable) {
        int firstField = peek().offset() + 1;
        return new TemplateTerm.Lookup(declared(variable), fields(), variable.offset(), firstField);
    }

    private TemplateTerm named(Token name) {
        if (name.text().equals("true") || name.text().equals("false")) {
            return new TemplateTerm.Constant(Boolean.valueOf(name.text()), name.offset(), name.end());
        }
        if (name.text().equals("nil")) {
            return new TemplateTerm.Constant(null, name.offset(), name.end());
        }
        List<String> path = fields();
        if (path.isEmpty() && RootNames.NAMES.find(name.text()) == null) {
            throw TemplateFunctions.exists(name.text())
                    ? new SyntaxException("'" + name.text() + "' is a function", name.offset(), "put its call in ( )")
                    : unknownFunction(name);
        }
        path.add(0, name.text());
        return new TemplateTerm.Lookup("$", path, name.offset(), name.offset());
    }

    private TemplateTerm bracketed(Token open) {
        Limits.checkNesting(++depth, open.offset());
        TemplateTerm inner = pipeline();
        if (!accept(TokenType.SYMBOL, ")")) {
            throw new SyntaxException("'(' is not closed", open.offset());
        }
        depth--;
        int firstField = peek().offset() + 1;
        List<String> fields = fields();
        return fields.isEmpty() ? inner : new TemplateTerm.Chain(inner, fields, firstField);
    }

    private List<String> fields() {
        List<String> fields = new ArrayList<>();
        while (peek().type() == TokenType.FIELD) {
            fields.add(take().text());
        }
        return fields;
    }

    private String declared(Token variable) {
        if (!variables.contains(variable.text())) {
            throw new SyntaxException(
                    "variable " + variable.text() + " is not declared",
                    variable.offset(),
                    Suggestions.didYouMean(variable.text(), variables.subList(2, variables.size())));
        }
        return variable.text();
    }

    private boolean isVariableBefore(String symbol) {
        return peek().type() == TokenType.VARIABLE
                && peek().text().length() > 1
                && tokens.get(next + 1).is(TokenType.SYMBOL, symbol);
    }

    private void close() {
        if (!accept(TokenType.CLOSE, "}}")) {
            throw unexpected();
        }
    }

    private static SyntaxException unknownFunction(Token name) {
        return new SyntaxException(
                "unknown function '" + name.text() + "'",
                name.offset(),
                Suggestions.didYouMean(name.text(), TemplateFunctions.names()));
    }

    private SyntaxException unexpected() {
        return new SyntaxException(
                peek().type() == TokenType.CLOSE
                        ? "a value is missing before '}}'"
                        : "unexpected '" + peek().text() + "'",
                peek().offset());
    }

    private boolean accept(TokenType type, String text) {
        boolean matches = peek().is(type, text);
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
