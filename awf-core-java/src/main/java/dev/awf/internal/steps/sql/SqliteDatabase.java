package dev.awf.internal.steps.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.sqlite.Sqlite;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Timestamps;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.project.Directories;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An SQLite file.
 *
 * @param file null for a database in memory
 * @param mode as in SQLite's own URIs: {@code ro}, {@code rw} or {@code rwc}
 */
record SqliteDatabase(@Nullable Path file, String mode) implements QueriedDatabase {
    /** A cache can be shared only among connections that are open together, so {@code cache} changes nothing. */
    private static final Pattern PARAMETER = Pattern.compile("mode=(ro|rw|rwc)|cache=(?:shared|private)|");

    private static final String HINT =
            "write sqlite:PATH, perhaps with ?mode=ro, rw or rwc, and cache=shared or private";

    /**
     * From what follows {@code sqlite:} or, if {@code isUri}, {@code file:}.
     *
     * @throws SyntaxException which never quotes the text
     */
    static SqliteDatabase at(String address, boolean isUri, Directories dirs) {
        String[] parts = address.replaceFirst("^//", "").split("\\?", 2);
        if (parts[0].isBlank()) {
            throw new SyntaxException("names no file", 0, HINT);
        }
        String mode = mode(parts.length > 1 ? parts[1] : "");
        try {
            String path = isUri ? URLDecoder.decode(parts[0].replace("+", "%2B"), UTF_8) : parts[0];
            return new SqliteDatabase(path.equals(":memory:") ? null : dirs.path(path), mode);
        } catch (IllegalArgumentException | CodedException e) {
            throw new SyntaxException("has a path that cannot be used", 0, "after file:, write % as %25");
        }
    }

    private static String mode(String query) {
        String mode = "rwc";
        for (String pair : Values.split(query, "&")) {
            Matcher known = PARAMETER.matcher(pair);
            if (!known.matches()) {
                String name = pair.replaceFirst("(?s)=.*", "");
                String what = Set.of("mode", "cache").contains(name) ? "value for" : "parameter";
                throw new SyntaxException("has an unknown " + what + " " + Values.describe(name), 0, HINT);
            }
            mode = Objects.toString(known.group(1), mode);
        }
        return mode;
    }

    @Override
    public Dialect dialect() {
        return Dialect.SQLITE;
    }

    @Override
    public Connection connect(BooleanSupplier stopped) throws SQLException {
        if (file != null && !mode.equals("rwc") && !Files.exists(file)) {
            throw new SQLException("its file does not exist");
        }
        if (file != null && file.getParent() != null && !Files.isDirectory(file.getParent())) {
            throw new SQLException("the folder of its file does not exist");
        }
        Connection connection = Sqlite.open(file, mode.equals("ro"));
        Sqlite.stopWhen(connection, stopped);
        return connection;
    }

    @Override
    public void bind(PreparedStatement statement, List<@Nullable Object> values) throws SQLException {
        if (statement.getParameterMetaData().getParameterCount() != values.size()) {
            throw new SQLException("a named placeholder gets no value; write ? or $1");
        }
        for (int i = 0; i < values.size(); i++) {
            statement.setObject(i + 1, parameter(values.get(i)));
        }
    }

    private static @Nullable Object parameter(@Nullable Object value) {
        if (value instanceof Num number) {
            BigInteger whole = Num.integer(number.toString());
            if (whole == null) {
                return number.doubleValue();
            }
            return whole.bitLength() < Long.SIZE ? whole.longValue() : whole.toString();
        }
        return value == null || value instanceof Boolean ? value : Values.text(value);
    }

    @Override
    public @Nullable Object read(ResultSet row, int column) throws SQLException {
        Object value = row.getObject(column);
        if (value instanceof byte[] bytes) {
            return Base64.getEncoder().encodeToString(bytes);
        }
        if (value instanceof Double real) {
            return Double.isFinite(real) ? Num.of(BigDecimal.valueOf(real)) : real.toString();
        }
        if (value instanceof Number whole) {
            return Num.of(whole.longValue());
        }
        if (value instanceof String text) {
            // SQLite has no type for times: only the column's declaration says that this is one.
            String declared = row.getMetaData().getColumnTypeName(column);
            Instant time = declared.equals("DATETIME") || declared.startsWith("TIMESTAMP")
                    ? Timestamps.parseLoosely(text)
                    : null;
            return time == null ? text : time.toString();
        }
        return null;
    }

    @Override
    public String hide(String message) {
        String plain = message.replaceFirst("(?s)^\\[SQLITE_ERROR][^(]*\\((.*)\\)$", "$1");
        return file == null
                ? plain
                : plain.replace(file.toUri().toString(), "its file").replace(file.toString(), "its file");
    }
}
