package dev.awf.internal.base.postgres;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.sql.SqlDatabase.Work;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which transaction each thread is in, and the retries after a lost connection or a deadlock. */
final class Transactions {
    private static final int LONGEST_PAUSE_MILLIS = 500;

    private final String schema;
    private final Connections connections;
    private final PostgresErrors errors;

    @SuppressWarnings("ThreadLocalUsage") // A thread can use several stores, and each value is removed after its use.
    private final ThreadLocal<@Nullable Transaction> current = new ThreadLocal<>();

    @SuppressWarnings("ThreadLocalUsage") // Likewise.
    private final ThreadLocal<@Nullable Connection> callers = new ThreadLocal<>();

    private volatile boolean closed;

    /** Carries a statement's failure through the work of a transaction, to where it is decided whether to try again. */
    private static final class StatementFailed extends RuntimeException {
        StatementFailed(SQLException cause) {
            super(null, cause, false, false);
        }
    }

    Transactions(Connections connections, PostgresErrors errors) {
        this.connections = connections;
        this.errors = errors;
        schema = errors.schema();
    }

    /** The one whose work this thread is running; null if it is running none. */
    @Nullable
    Transaction current() {
        return current.get();
    }

    boolean isCallers() {
        return callers.get() != null;
    }

    /** Whether this thread is in a transaction, AWF's own or a caller's. */
    boolean isOpen() {
        return current.get() != null || isCallers();
    }

    <T extends @Nullable Object> T onCallers(Connection connection, Supplier<T> work) {
        callers.set(connection);
        try {
            return work.get();
        } finally {
            callers.remove();
        }
    }

    /** Sends a statement at once, in this thread's transaction or else alone. */
    <T> T ask(Duration limit, StatementText sql, @Nullable Object[] parameters, Pipeline.Answer<T> answer) {
        Transaction transaction = current.get();
        if (transaction == null) {
            return retrying(limit, () -> {
                try (Pipeline pipeline = new Pipeline(connections, callers.get())) {
                    pipeline.add(sql, parameters);
                    return pipeline.send(answer);
                }
            });
        }
        transaction.keepOpen();
        transaction.pipeline().add(sql, parameters);
        try {
            return transaction.pipeline().send(answer);
        } catch (SQLException e) {
            throw new StatementFailed(e);
        } catch (IOException e) {
            throw CodedException.writing(schema, e);
        }
    }

    /**
     * Commits the work once, however often it has to be sent.
     *
     * @param proof is in the name of the constraint that the work breaks if it has been committed already
     */
    <T extends @Nullable Object> T once(Duration limit, String proof, Work<T> work) {
        List<T> inDoubt = new ArrayList<>(1);
        return retrying(limit, () -> {
            try (Pipeline pipeline = new Pipeline(connections, null)) {
                Transaction transaction = new Transaction(pipeline, false);
                T result = runIn(transaction, work);
                try {
                    transaction.commit();
                } catch (SQLException e) {
                    if (PostgresErrors.isConnectionLost(e)) {
                        inDoubt.clear();
                        inDoubt.add(result);
                    }
                    throw e;
                }
                return result;
            } catch (SQLException e) {
                if (!inDoubt.isEmpty()
                        && PostgresErrors.state(e).equals(PostgresErrors.UNIQUE_VIOLATION)
                        && String.valueOf(e.getMessage()).contains(proof)) {
                    return inDoubt.get(0);
                }
                throw e;
            }
        });
    }

    private <T extends @Nullable Object> T runIn(Transaction transaction, Work<T> work)
            throws SQLException, IOException {
        current.set(transaction);
        try {
            return work.run();
        } catch (StatementFailed e) {
            throw (SQLException) requireNonNull(e.getCause());
        } finally {
            current.remove();
        }
    }

    /** Runs work as part of the transaction that is {@linkplain #isOpen open}. */
    <T extends @Nullable Object> T nested(Work<T> work) {
        try {
            return current.get() == null ? underSavepoint(work) : work.run();
        } catch (SQLException e) {
            throw current.get() == null ? errors.of(e) : new StatementFailed(e);
        } catch (IOException e) {
            throw CodedException.writing(schema, e);
        }
    }

    /** A refusal must leave the caller's transaction as it was, and usable. */
    private <T extends @Nullable Object> T underSavepoint(Work<T> work) throws SQLException, IOException {
        try (Pipeline pipeline = new Pipeline(connections, callers.get())) {
            pipeline.add("SAVEPOINT awf");
            pipeline.send();
            try {
                T result = runIn(new Transaction(pipeline, true), work);
                pipeline.add("RELEASE SAVEPOINT awf");
                pipeline.send();
                return result;
            } catch (SQLException | IOException | RuntimeException e) {
                pipeline.discard();
                pipeline.add("ROLLBACK TO SAVEPOINT awf; RELEASE SAVEPOINT awf");
                try {
                    pipeline.send();
                } catch (SQLException connectionLost) {
                    e.addSuppressed(connectionLost);
                }
                throw e;
            }
        }
    }

    /** An interrupt is put off, since a pool refuses an interrupted thread, and a virtual thread's socket would close. */
    <T extends @Nullable Object> T retrying(Duration limit, Work<T> attempt) {
        long began = System.nanoTime();
        boolean interrupted = false;
        try {
            for (int pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
                interrupted |= Thread.interrupted();
                try {
                    return attempt.run();
                } catch (SQLException e) {
                    boolean passing = PostgresErrors.isConnectionLost(e) || PostgresErrors.isConflict(e);
                    if (!passing || closed || isCallers() || System.nanoTime() - began >= limit.toNanos()) {
                        throw errors.of(e);
                    }
                    interrupted |= Thread.interrupted();
                    Threads.pause(pause);
                } catch (IOException e) {
                    throw CodedException.writing(schema, e);
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    void stopWaiting() {
        closed = true;
    }
}
