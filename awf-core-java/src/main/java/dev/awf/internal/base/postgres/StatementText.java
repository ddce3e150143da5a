package dev.awf.internal.base.postgres;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A statement as the driver takes it.
 *
 * @param order for each {@code ?}, the index of its parameter
 */
record StatementText(String sql, List<Integer> order) {
    private static final String QUOTED = "'[^']*'|\"[^\"]*\"";
    private static final Pattern QUOTED_OR_PARAMETER = Pattern.compile(QUOTED + "|\\?(\\d*)");

    /** A name that a bracket follows at once is a function, and one with a capital belongs to the statement itself. */
    private static final Pattern QUOTED_OR_TABLE =
            Pattern.compile(QUOTED + "|\\b(?<!DISTINCT )(FROM|JOIN|INTO|UPDATE) (?!pg_)([a-z][a-z0-9_]*+)(?![(.])");

    /**
     * Puts the schema before each table. A search path would not do: behind PgBouncer a setting does not stay, and the
     * application's connections are not AWF's to change.
     */
    static StatementText of(String text, String quotedSchema) {
        List<Integer> order = new ArrayList<>();
        int[] highest = {0};
        String numbered = QUOTED_OR_PARAMETER.matcher(text).replaceAll(found -> {
            if (found.group(1) == null) {
                return Matcher.quoteReplacement(found.group());
            }
            int number = found.group(1).isEmpty() ? highest[0] + 1 : Integer.parseInt(found.group(1));
            highest[0] = Math.max(highest[0], number);
            order.add(number - 1);
            return "?";
        });
        String qualified = QUOTED_OR_TABLE
                .matcher(numbered)
                .replaceAll(found -> found.group(1) == null ? "$0" : "$1 " + quotedSchema + ".$2");
        return new StatementText(qualified, order);
    }
}
