package dev.awf.internal.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.value.Escapes;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Go's {@code printf}, for the verbs that suit a workflow's values. */
final class Printf {
    private static final Pattern VERB = Pattern.compile("%([-+0]*)(\\d{1,6})?(?:\\.(\\d{0,6}))?(.?)", Pattern.DOTALL);
    private static final int DEFAULT_DECIMALS = 6;

    private Printf() {}

    static String format(String format, List<@Nullable Object> values) {
        Iterator<@Nullable Object> remaining = values.iterator();
        String result = VERB.matcher(format).replaceAll(verb -> {
            if (verb.group(4).equals("%")) {
                return "%";
            }
            if (!remaining.hasNext()) {
                throw new EvaluationException("printf has no value for '" + verb.group() + "'");
            }
            int precision = verb.group(3) == null ? -1 : Integer.parseInt("0" + verb.group(3));
            String text = convert(verb.group(4), precision, remaining.next());
            int width = verb.group(2) == null ? 0 : Integer.parseInt(verb.group(2));
            return Matcher.quoteReplacement(pad(text, verb.group(1), width, "df".contains(verb.group(4))));
        });
        if (remaining.hasNext()) {
            throw new EvaluationException("printf has more values than its format has verbs");
        }
        return result;
    }

    private static String convert(String verb, int precision, @Nullable Object value) {
        return switch (verb) {
            case "s", "v" -> cut(Values.text(value), precision);
            case "q" -> Escapes.quote(cut(Values.text(value), precision));
            case "d" ->
                pad(whole(value).toString(), "0", precision + (whole(value).signum() < 0 ? 1 : 0), true);
            // Go rounds the nearest binary fraction, so 2.675 gives 2.67.
            case "f" -> decimal(value, precision < 0 ? DEFAULT_DECIMALS : precision);
            case "x" -> hex(value);
            case "X" -> hex(value).toUpperCase(Locale.ROOT);
            case "t" -> truth(value);
            default -> throw new EvaluationException("printf has no verb '%" + verb + "'");
        };
    }

    private static String cut(String text, int length) {
        return length < 0 ? text : Values.cut(text, length);
    }

    private static BigInteger whole(@Nullable Object value) {
        try {
            return Values.requireNumber(value).toBigIntegerExact();
        } catch (ArithmeticException fraction) {
            throw new EvaluationException(Values.describe(value) + " is not a whole number");
        }
    }

    private static String decimal(@Nullable Object value, int decimals) {
        BigDecimal exact = Values.requireNumber(value);
        double binary = exact.doubleValue();
        return (Double.isFinite(binary) && exact.scale() > 0 ? new BigDecimal(binary) : exact)
                .setScale(decimals, RoundingMode.HALF_EVEN)
                .toPlainString();
    }

    private static String hex(@Nullable Object value) {
        return value instanceof String text
                ? HexFormat.of().formatHex(text.getBytes(UTF_8))
                : whole(value).toString(16);
    }

    private static String truth(@Nullable Object value) {
        Boolean truth = Values.bool(value);
        if (truth == null) {
            throw new EvaluationException(Values.describe(value) + " is not a boolean");
        }
        return truth.toString();
    }

    private static String pad(String unsigned, String flags, int width, boolean numeric) {
        String text = numeric && flags.contains("+") && !unsigned.startsWith("-") ? "+" + unsigned : unsigned;
        int missing = Math.max(0, width - Values.length(text));
        if (flags.contains("-")) {
            return text + " ".repeat(missing);
        }
        if (!flags.contains("0")) {
            return " ".repeat(missing) + text;
        }
        int sign = numeric && (text.startsWith("-") || text.startsWith("+")) ? 1 : 0;
        return text.substring(0, sign) + "0".repeat(missing) + text.substring(sign);
    }
}
