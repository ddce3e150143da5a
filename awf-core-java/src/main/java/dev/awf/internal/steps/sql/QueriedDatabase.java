package dev.awf.internal.steps.sql;

import dev.awf.internal.base.sql.Dialect;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One kind of database, at the address that a DSN gives. */
interface QueriedDatabase {
    Dialect dialect();

    /** A statement may look at {@code stopped}, and fail once it holds. */
    Connection connect(BooleanSupplier stopped) throws SQLException;

    /** Asks, from another thread, that the connection's statement end. It may have to be asked again. */
    default void interrupt(Connection connection) throws SQLException {}

    /** Gives the statement its values, one for each placeholder. */
    void bind(PreparedStatement statement, List<@Nullable Object> values) throws SQLException;

    /** A column of the current row, as a value of a run. */
    @Nullable
    Object read(ResultSet row, int column) throws SQLException;

    /** A driver's message without what the DSN keeps secret. */
    default String hide(String message) {
        return message;
    }
}
