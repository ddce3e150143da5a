package dev.awf.internal.language.expr;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.template.Template;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A count written as a template whose text is arithmetic: {@code {{.inputs.n}} * 2} or {@code {{.inputs.n * 2}}}. */
public record CountExpression(Template template, String text) {
    /**
     * Parses either form.
     *
     * @throws SyntaxException if it is neither
     */
    public static CountExpression parse(String text, Position position) {
        try {
            return new CountExpression(Template.parse(text, position), text);
        } catch (SyntaxException notATemplate) {
            // Turn the inside out: {{.a * .b}} becomes ({{.a}} * {{.b}}).
            String pathsOnly = Pattern.compile("\\{\\{([-+*/%()\\w\\s.$]*)}}")
                    .matcher(text)
                    .replaceAll(action -> Matcher.quoteReplacement(
                            "(" + action.group(1).replaceAll("\\$?\\.?[A-Za-z_][\\w.]*", "{{$0}}") + ")"));
            try {
                return new CountExpression(Template.parse(pathsOnly, position), text);
            } catch (SyntaxException inRewrittenText) {
                throw notATemplate;
            }
        }
    }

    /** Every path that it spells out, by offsets in its {@code text}, which its template may have rearranged. */
    public List<Reference> paths() {
        return template.paths().stream()
                .map(path -> path.shifted(offsetInText(path.offset()) - path.offset()))
                .toList();
    }

    /** The rearranging adds and removes only brackets. */
    private int offsetInText(int offset) {
        long before =
                template.text().chars().limit(offset).filter(c -> !isBracket(c)).count();
        int at = 0;
        for (; before > 0 || isBracket(text.charAt(at)); at++) {
            before -= isBracket(text.charAt(at)) ? 0 : 1;
        }
        return at;
    }

    private static boolean isBracket(int c) {
        return "{}()".indexOf(c) >= 0;
    }

    /** The value of rendered text, rounded down; null if it is not arithmetic. */
    public @Nullable BigInteger evaluate(String rendered) {
        if (!rendered.chars().allMatch(c -> "0123456789.+-*/%() \t\r\n".indexOf(c) >= 0)) {
            return null;
        }
        try {
            // Thirds have no exact decimal, and 10 / 3 * 3 must not round down to 9.
            return Values.requireNumber(new Expression(rendered, template.position()).evaluate(Map.of()))
                    .round(new MathContext(30))
                    .setScale(0, RoundingMode.FLOOR)
                    .toBigInteger();
        } catch (SyntaxException | CodedException notArithmetic) {
            return null;
        }
    }
}
