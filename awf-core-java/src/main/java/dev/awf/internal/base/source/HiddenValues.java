package dev.awf.internal.base.source;

import dev.awf.internal.base.secret.Secrets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The secret values in one file, which no problem may quote. In a source excerpt each becomes as many asterisks, so
 * that the error mark stays in place.
 */
public final class HiddenValues {
    private static final Comparator<Position> IN_FILE =
            Comparator.comparingInt(Position::line).thenComparingInt(Position::column);

    private final Source source;
    private final List<Node.Scalar> hidden = new ArrayList<>();
    /** Where each key and value starts. A value reaches at most to the next of these. */
    private final NavigableSet<Position> starts = new TreeSet<>(IN_FILE);

    /** {@code values} are parts of {@code root}. */
    public HiddenValues(Node root, List<Node> values) {
        source = root.position().source();
        values.forEach(value -> collect(value, hidden, new ArrayList<>()));
        List<Node.Scalar> scalars = new ArrayList<>();
        List<Position> keys = new ArrayList<>();
        collect(root, scalars, keys);
        starts.addAll(keys);
        scalars.forEach(scalar -> starts.add(scalar.position()));
    }

    private static void collect(Node node, List<Node.Scalar> scalars, List<Position> keys) {
        if (node instanceof Node.Scalar scalar) {
            scalars.add(scalar);
        } else if (node instanceof Node.Sequence list) {
            list.items().forEach(item -> collect(item, scalars, keys));
        } else if (node instanceof Node.Mapping map) {
            for (Node.Entry entry : map.entries().values()) {
                keys.add(entry.keyPosition());
                collect(entry.value(), scalars, keys);
            }
        }
    }

    Problem removeFrom(Problem problem) {
        Position at = problem.position();
        if (hidden.isEmpty() || !at.source().name().equals(source.name()) || at.isInProgram()) {
            return problem;
        }
        int[] line = at.source().line(at.line()).codePoints().toArray();
        Secrets secrets = new Secrets();
        for (Node.Scalar value : hidden) {
            Position from = value.position();
            Position to = starts.higher(from);
            secrets.add(value.text());
            if (IN_FILE.compare(from, at) == 0) {
                secrets.withhold("", value.text());
            }
            if (from.line() <= at.line() && (to == null || to.line() >= at.line())) {
                blank(
                        line,
                        from.line() < at.line() ? 0 : from.column() - 1,
                        to == null || to.line() > at.line() ? line.length : to.column() - 1);
            }
        }
        return new Problem(
                problem.level(),
                problem.code(),
                at.quoting(new String(line, 0, line.length)),
                secrets.mask(problem.message()),
                secrets.mask(problem.hint()));
    }

    /** All but the punctuation that leads on to the next key or value. */
    private static void blank(int[] line, int from, int to) {
        int end = Math.min(to, line.length);
        while (end > from && " \t,-[]{}".indexOf(line[end - 1]) >= 0) {
            end--;
        }
        for (int i = from; i < end; i++) {
            line[i] = '*';
        }
    }

    /**
     * A line of a file that does not parse, in which nothing tells which inputs are secret. So the letters and digits
     * of any default or allowed value are hidden.
     */
    static String unparsedLine(Source source, int number) {
        Pattern key = Pattern.compile("\\b(default|enum)['\"]?\\s*:");
        String line = source.line(number);
        Matcher own = key.matcher(line);
        int from = own.find() ? own.end() : line.length();
        int indent = indent(line);
        for (int above = number - 1; above > 0 && indent > 0 && from > 0; above--) {
            String outer = source.line(above);
            if (!outer.isBlank() && indent(outer) < indent) {
                indent = indent(outer);
                from = key.matcher(outer).find() && !outer.stripTrailing().endsWith("}") ? 0 : from;
            }
        }
        return line.substring(0, from) + line.substring(from).replaceAll("[\\p{L}\\p{N}]", "*");
    }

    /** A list's dash counts as part of it, since a list may stand level with its key. */
    private static int indent(String line) {
        int at = 0;
        while (at < line.length() && " \t-".indexOf(line.charAt(at)) >= 0) {
            at++;
        }
        return at;
    }
}
