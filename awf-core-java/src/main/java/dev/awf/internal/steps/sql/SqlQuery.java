package dev.awf.internal.steps.sql;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Limits;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** One statement on a connection of its own. It runs on a thread of its own, so that no database can hold a step up. */
final class SqlQuery {
    private static final int FETCH_ROWS = 500;
    private static final Duration BETWEEN_INTERRUPTS = Duration.ofMillis(100);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(3);

    private final QueriedDatabase backend;
    private final SqlText sql;
    private final List<@Nullable Object> arguments;
    private final int maxRows;
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile boolean stopped;
    private volatile @Nullable Connection open;
    private volatile @Nullable Map<String, @Nullable Object> outputs;
    private volatile @Nullable Throwable thrown;

    SqlQuery(QueriedDatabase backend, SqlText sql, List<@Nullable Object> arguments, int maxRows) {
        this.backend = backend;
        this.sql = sql;
        this.arguments = arguments;
        this.maxRows = maxRows;
    }

    /** The outputs, or null if it was cancelled or timed out, unless it committed meanwhile. A zero timeout is none. */
    @Nullable
    Map<String, @Nullable Object> run(Cancellation cancellation, Duration timeout) throws SQLException {
        CountDownLatch woken = new CountDownLatch(1);
        Cancellation.Registration watch = cancellation.onCancel(() -> {
            stopped = true;
            woken.countDown();
        });
        try (watch) {
            Threads.start("awf-query", () -> {
                work();
                finished.countDown();
                woken.countDown();
            });
            if (!Threads.await(woken, timeout.isZero() ? Duration.ofNanos(Long.MAX_VALUE) : timeout)) {
                stopped = true;
            }
        }
        if (stopped) {
            stop();
        }
        Throwable failure = thrown;
        if (outputs != null || stopped || failure == null) {
            return outputs;
        }
        throw failure instanceof SQLException own ? own : new SQLException(failure.toString(), failure);
    }

    private void stop() {
        Connection connection = open;
        if (connection == null) {
            return; // Still connecting, after which it will do nothing.
        }
        long start = System.nanoTime();
        try {
            while (finished.getCount() > 0 && System.nanoTime() - start < TIME_TO_STOP.toNanos()) {
                backend.interrupt(connection);
                Threads.await(finished, BETWEEN_INTERRUPTS);
            }
            if (finished.getCount() > 0) {
                connection.abort(Runnable::run);
            }
        } catch (SQLException closedMeanwhile) {
            Threads.await(finished, TIME_TO_STOP);
        }
    }

    /** Closing the connection rolls back whatever has not been committed. */
    private void work() {
        try (Connection connection = backend.connect(() -> stopped)) {
            open = connection;
            // Other statements, such as VACUUM, may refuse to run in a transaction.
            boolean inTransaction = SqlText.isAboutRows(sql.verb());
            connection.setAutoCommit(!inTransaction);
            Map<String, @Nullable Object> result = execute(connection);
            if (inTransaction) {
                checkNotStopped();
                connection.commit();
            }
            outputs = result;
        } catch (SQLException | RuntimeException | LinkageError | OutOfMemoryError e) {
            thrown = e;
        }
    }

    private void checkNotStopped() throws SQLException {
        if (stopped) {
            throw new SQLException("stopped");
        }
    }

    private Map<String, @Nullable Object> execute(Connection connection) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql.text())) {
            backend.bind(statement, sql.slots().stream().map(arguments::get).toList());
            statement.setFetchSize(FETCH_ROWS);
            checkNotStopped();
            if (!statement.execute()) {
                return outputs(List.of(), List.of())
                        .put("affected", Math.max(0, statement.getLargeUpdateCount()))
                        .build();
            }
            try (ResultSet results = statement.getResultSet()) {
                List<String> columns = columns(results.getMetaData());
                List<Object> rows = rows(results, columns);
                DocBuilder all = outputs(columns, rows);
                return (sql.changesRows() ? all.put("affected", rows.size()) : all).build();
            }
        }
    }

    private static DocBuilder outputs(List<String> columns, List<Object> rows) {
        return new DocBuilder().put("rows", rows).put("row_count", rows.size()).put("columns", columns);
    }

    /** A name that comes again is numbered, since a row is a map. */
    private static List<String> columns(ResultSetMetaData about) throws SQLException {
        Set<String> names = new LinkedHashSet<>();
        for (int i = 1; i <= about.getColumnCount(); i++) {
            String name = about.getColumnLabel(i);
            for (int n = 2; !names.add(name); n++) {
                name = about.getColumnLabel(i) + "_" + n;
            }
        }
        return List.copyOf(names);
    }

    private List<Object> rows(ResultSet results, List<String> columns) throws SQLException {
        List<Object> rows = new ArrayList<>();
        long size = 0;
        while (results.next()) {
            checkNotStopped();
            if (rows.size() == maxRows) {
                throw new SQLException(
                        "the result has more rows than max_rows (" + maxRows + "); add a LIMIT, or raise it");
            }
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            for (int i = 0; i < columns.size(); i++) {
                row.put(columns.get(i), backend.read(results, i + 1));
            }
            size += Json.write(row).length();
            if (size > Limits.OUTPUT_BYTES) {
                throw new SQLException(
                        "the result is over the limit of " + (Limits.OUTPUT_BYTES >> 20) + " MiB; select less");
            }
            rows.add(row);
        }
        return rows;
    }
}
