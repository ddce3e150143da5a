package dev.awf.internal.base.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.sql.Row;
import dev.awf.internal.base.sql.Schema;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Digests;
import dev.awf.internal.base.value.Values;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * One schema of a PostgreSQL database. It keeps no connection and sets nothing beyond a transaction, so it works with a
 * small pool and behind PgBouncer. What fails for a lost connection or a deadlock is tried again.
 */
public final class PostgresSql implements SqlDatabase {
    private static final Pattern SCHEMA_NAME = Pattern.compile("[a-z_][a-z0-9_]{0,62}");
    private static final Duration USUAL_WAIT = Duration.ofSeconds(30);
    private static final int KEPT_TEXTS = 2000;
    private static final int MAX_UNSENT_PARAMETERS = 500;

    private final String schema;
    private final String quotedSchema;
    private final Connections connections;
    private final PostgresErrors errors;
    private final Transactions transactions;
    private final Map<String, StatementText> texts = new ConcurrentHashMap<>();
    private final AtomicLong nextCommit = new AtomicLong(new SecureRandom().nextLong());

    private volatile Duration wait = USUAL_WAIT;
    private volatile String database = "";

    /** Connects to nothing yet. */
    public PostgresSql(DataSource source, String schema) {
        if (!SCHEMA_NAME.matcher(schema).matches() || schema.startsWith("pg_")) {
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    Values.describe(schema) + " cannot be the name of AWF's schema",
                    "use up to 63 small letters, digits and underscores, not starting with a digit or pg_");
        }
        this.schema = schema;
        quotedSchema = '"' + schema + '"';
        connections = new Connections(source);
        errors = new PostgresErrors(schema);
        transactions = new Transactions(connections, errors);
    }

    /** Creates the schema and a store's tables, or brings them up to date. An unreachable database fails at once. */
    public void migrate(Schema tables) {
        boolean unused = transactions.retrying(Duration.ZERO, () -> {
            try (Connections.Borrowed borrowed = connections.new Borrowed()) {
                new PostgresMigration(borrowed.connection, schema, tables).run();
                database = borrowed.connection.getCatalog();
                return true;
            }
        });
    }

    /** For a function's name, and for statements that define tables. */
    public String quotedSchema() {
        return quotedSchema;
    }

    /** Runs work whose statements all go to the caller's connection, and so commit or roll back with the caller's. */
    public <T extends @Nullable Object> T within(Connection connection, Supplier<T> work) {
        try {
            if (connection.getAutoCommit()) {
                throw new CodedException(
                        ErrorCode.VALIDATION_FAILED,
                        "the connection is in auto-commit mode, so it has no transaction to join",
                        "begin a transaction first, or leave the connection out");
            }
            if (!database.equals(connection.getCatalog())) {
                throw new CodedException(
                        ErrorCode.VALIDATION_FAILED,
                        "the connection is to another database than '" + database + "', where the runs are",
                        "take it from the DataSource that AWF has, or leave it out");
            }
        } catch (SQLException e) {
            throw errors.of(e);
        }
        return transactions.onCallers(connection, work);
    }

    /** Whether this thread is inside {@link #within}. */
    public boolean isCallers() {
        return transactions.isCallers();
    }

    @Override
    public Dialect dialect() {
        return Dialect.POSTGRES;
    }

    private StatementText text(String sql) {
        if (texts.size() > KEPT_TEXTS) {
            texts.clear();
        }
        return texts.computeIfAbsent(sql, first -> StatementText.of(sql, quotedSchema));
    }

    /** The driver has all rows before the first is handed over, so trying again never repeats one. */
    @Override
    public void scan(RowReader<Boolean> more, String sql, @Nullable Object... parameters) {
        boolean unused = ask(wait, sql, parameters, last -> {
            try (ResultSet results = last.getResultSet()) {
                Row row = NulEscapes.decoding(results);
                boolean wanted = true;
                while (wanted && results.next()) {
                    wanted = more.read(row);
                }
                return wanted;
            }
        });
    }

    private <T> T ask(Duration limit, String sql, @Nullable Object[] parameters, Pipeline.Answer<T> answer) {
        return transactions.ask(limit, text(sql), parameters, answer);
    }

    @Override
    public PreparedStatement prepare(String sql) throws SQLException {
        Transaction transaction = requireNonNull(transactions.current());
        transaction.searchIn(quotedSchema);
        return transaction.pipeline().prepareAlone(sql);
    }

    @Override
    public int update(String sql, @Nullable Object... parameters) {
        return transaction(() -> ask(wait, sql, parameters, PreparedStatement::getUpdateCount));
    }

    /** A change that does no harm if it is made twice, with its own limit on waiting for the database. */
    public int updateIdempotently(Duration limit, String sql, @Nullable Object... parameters) {
        return ask(limit, sql, parameters, PreparedStatement::getUpdateCount);
    }

    @Override
    public void execute(String sql, @Nullable Object... parameters) {
        Transaction transaction = transactions.current();
        if (transaction == null) {
            transaction(() -> {
                execute(sql, parameters);
                return true;
            });
        } else if (transaction.pipeline().parameters() > MAX_UNSENT_PARAMETERS) {
            int unused = ask(wait, sql, parameters, PreparedStatement::getUpdateCount);
        } else {
            transaction.pipeline().add(text(sql), parameters);
        }
    }

    @Override
    public <T extends @Nullable Object> T transaction(Work<T> work) {
        return transaction(wait, work);
    }

    /** Each inserts a number of its own into {@code commits}. If another try finds it there, an earlier one got through. */
    @Override
    public <T extends @Nullable Object> T transaction(Duration limit, Work<T> work) {
        if (transactions.isOpen()) {
            return transactions.nested(work);
        }
        long commit = nextCommit.incrementAndGet();
        return transactions.once(limit, "commits_pkey", () -> {
            execute("INSERT INTO commits VALUES (?)", commit);
            return work.run();
        });
    }

    @Override
    public <T extends @Nullable Object> T inserting(@Nullable Duration limit, Work<T> work) {
        return transactions.isOpen()
                ? transactions.nested(work)
                : transactions.once(requireNonNullElse(limit, wait), "_pkey", work);
    }

    @Override
    public void append(Duration limit, Runnable work) {
        inserting(limit, () -> {
            work.run();
            return true;
        });
    }

    @Override
    public void lock(String name) {
        requireNonNull(transactions.current()).begin();
        execute("SELECT pg_advisory_xact_lock(?)", lockNumber(schema, name));
    }

    @Override
    public void lockShared(String name) {
        requireNonNull(transactions.current()).begin();
        execute("SELECT pg_advisory_xact_lock_shared(?)", lockNumber(schema, name));
    }

    @Override
    public boolean tryLock(String name) {
        return any("SELECT 1 WHERE pg_try_advisory_xact_lock(?)", lockNumber(schema, name));
    }

    static long lockNumber(String schema, String name) {
        return Long.parseUnsignedLong(Digests.fnv("awf " + schema + " " + name), 16);
    }

    /** Deletes the numbers of the commits that nobody can still be in doubt about. */
    public void forgetOldCommits() {
        updateIdempotently(
                Duration.ZERO, "DELETE FROM commits WHERE at < statement_timestamp() - interval '30 minutes'");
    }

    @Override
    public void limitWaiting(Duration limit) {
        wait = limit;
    }

    @Override
    public CodedException damaged(Exception cause) {
        return errors.damaged(cause);
    }

    /** From now on nothing waits for a database that cannot be reached. The pool is its owner's to close. */
    public void stopWaiting() {
        transactions.stopWaiting();
    }

    /** Does nothing, since the journal and its side stores share this. */
    @Override
    public void close() {}
}
