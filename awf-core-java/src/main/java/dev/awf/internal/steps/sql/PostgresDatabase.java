package dev.awf.internal.steps.sql;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.libpq.PostgresSettings;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.Timestamps;
import dev.awf.internal.base.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Array;
import java.sql.Connection;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;

/** A PostgreSQL server. Only this class needs the driver. */
final class PostgresDatabase implements QueriedDatabase {
    private static final int LOGIN_SECONDS = 60;
    private static final int CANCEL_SECONDS = 2;

    private final PostgresSettings address;
    private final Properties settings;

    private PostgresDatabase(PostgresSettings address) {
        this.address = address;
        settings = address.properties();
        // Inputs and outputs are often text, so the server reads each as whatever type its place needs.
        PGProperty.STRING_TYPE.set(settings, "unspecified");
        PGProperty.BINARY_TRANSFER.set(settings, false);
        PGProperty.TCP_KEEP_ALIVE.set(settings, true);
        PGProperty.SOCKET_TIMEOUT.set(settings, LOGIN_SECONDS);
        PGProperty.CANCEL_SIGNAL_TIMEOUT.set(settings, CANCEL_SECONDS);
        // Binary comes as hex, at twice its size.
        PGProperty.MAX_RESULT_BUFFER.set(
                settings,
                Long.toString(
                        Math.min(2L * Limits.OUTPUT_BYTES, Runtime.getRuntime().maxMemory() / 2)));
    }

    static QueriedDatabase at(PostgresSettings address) {
        return new PostgresDatabase(address);
    }

    @Override
    public Dialect dialect() {
        return Dialect.POSTGRES;
    }

    @Override
    public Connection connect(BooleanSupplier stopped) throws SQLException {
        Connection connection = requireNonNull(new Driver().connect(address.url(), settings));
        try (Statement statement = connection.createStatement()) {
            // The driver has set this machine's zone, which would make a time with no offset mean something else on
            // each.
            statement.execute("SET TIME ZONE 'UTC'");
            connection.setNetworkTimeout(Runnable::run, 0);
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    @Override
    public void interrupt(Connection connection) throws SQLException {
        connection.unwrap(PGConnection.class).cancelQuery();
    }

    @Override
    public void bind(PreparedStatement statement, List<@Nullable Object> values) throws SQLException {
        for (int i = 0; i < values.size(); i++) {
            Object value = values.get(i);
            if (value instanceof Num number) {
                statement.setObject(i + 1, narrowest(number));
            } else {
                statement.setObject(i + 1, value == null || value instanceof Boolean ? value : Values.text(value));
            }
        }
        if (values.stream().anyMatch(List.class::isInstance)) {
            bindArrays(statement, values);
        }
    }

    /** Only the server knows where an array is wanted. Anywhere else, a list stays JSON. */
    private static void bindArrays(PreparedStatement statement, List<@Nullable Object> values) throws SQLException {
        ParameterMetaData places = statement.getParameterMetaData();
        for (int i = 0; i < values.size(); i++) {
            if (values.get(i) instanceof List<?> list && places.getParameterType(i + 1) == Types.ARRAY) {
                boolean json = Set.of("_json", "_jsonb").contains(places.getParameterTypeName(i + 1));
                statement.setObject(i + 1, PostgresArrays.literal(list, json));
            }
        }
    }

    /** The type that the same number would have in the SQL's own text. */
    private static Object narrowest(Num number) {
        BigInteger whole = Num.integer(number.toString());
        if (whole == null || whole.bitLength() >= Long.SIZE) {
            return number.value();
        }
        if (whole.bitLength() < Integer.SIZE) {
            return whole.intValue();
        }
        return whole.longValue();
    }

    @Override
    public @Nullable Object read(ResultSet row, int column) throws SQLException {
        String text = row.getString(column);
        if (text == null) {
            return null;
        }
        if (row.getMetaData().getColumnType(column) == Types.ARRAY) {
            return items(row.getArray(column));
        }
        return switch (row.getMetaData().getColumnTypeName(column)) {
            case "bool" -> row.getBoolean(column);
            case "int2", "int4", "int8", "smallserial", "serial", "bigserial", "oid", "numeric", "float4", "float8" ->
                number(text);
            case "bytea" -> Base64.getEncoder().encodeToString(row.getBytes(column));
            case "json", "jsonb" -> JsonReader.readOr(text, text); // It may be nested too deeply.
            case "timestamp", "timestamptz" -> Objects.toString(Timestamps.parseLoosely(text), text);
            default -> text;
        };
    }

    private List<@Nullable Object> items(Array array) throws SQLException {
        List<@Nullable Object> items = new ArrayList<>();
        try (ResultSet each = array.getResultSet()) {
            while (each.next()) {
                items.add(read(each, 2));
            }
        }
        return items;
    }

    /** NaN and the infinities stay text. */
    private static Object number(String text) {
        BigDecimal value = Num.decimal(text);
        return value == null ? text : Num.of(value);
    }

    @Override
    public String hide(String message) {
        return address.hide(message);
    }
}
