package dev.awf.internal.store;

import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.output.PrivateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;

/** The connection to one SQLite file that processes share: its schema, its transactions, and its errors in users' terms. */
public final class Database {
    private static final Duration BUSY_TIMEOUT = Duration.ofSeconds(60);

    public interface Work<T> {
        T run() throws SQLException, IOException;
    }

    /** What messages call it. */
    private final String file;

    private final List<String> versions;
    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    /**
     * Opens the file, creating or migrating it if need be. With no file, the database is in memory.
     *
     * @param versions the SQL that leads to each version of the format from the one before. A released one never changes
     */
    public Database(@Nullable Path path, List<String> versions) {
        this.versions = versions;
        file = Objects.toString(path, "the database in memory");
        try {
            if (path != null) {
                PrivateFiles.createFile(path);
            }
            Properties settings = new Properties();
            settings.setProperty("busy_timeout", Long.toString(BUSY_TIMEOUT.toMillis()));
            connection = Sqlite.connect(path, settings);
        } catch (IOException e) {
            throw CodedException.writing(file, e);
        } catch (SQLException e) {
            throw failure(e);
        }
        try {
            use(this::migrate);
        } catch (CodedException e) {
            close();
            throw e;
        }
    }

    public static void prepare() {
        try {
            Sqlite.connect(null, new Properties()).close();
        } catch (SQLException e) {
            throw new CodedException(ErrorCode.UNMAPPED, "cannot load SQLite: " + e.getMessage(), "", e);
        }
    }

    private boolean migrate() throws SQLException {
        if (version() < versions.size()) {
            refuseForeign();
            enableWal();
            transaction(() -> execute(String.join("", versions.subList(version(), versions.size()))
                    + "PRAGMA user_version = " + versions.size()));
        }
        // A commit then survives the death of the process, though not always that of the machine.
        return execute("PRAGMA synchronous = NORMAL");
    }

    private int version() throws SQLException {
        try (ResultSet row = statement("PRAGMA user_version").executeQuery()) {
            int version = row.next() ? row.getInt(1) : 0;
            if (version > versions.size()) {
                throw new CodedException(
                        ErrorCode.READ_FAILED,
                        file + " has format " + version + ", but this AWF reads up to " + versions.size(),
                        "upgrade AWF, or choose another folder with --storage");
            }
            return version;
        }
    }

    /** AWF makes its tables and sets the version in one commit, so tables without a version are somebody else's. */
    private void refuseForeign() throws SQLException {
        try (ResultSet row = statement("SELECT name FROM sqlite_schema, pragma_user_version WHERE user_version <= 0")
                .executeQuery()) {
            if (row.next()) {
                throw damaged(new SQLException("it has '" + row.getString(1) + "', but no format"));
            }
        }
    }

    /** SQLite does not wait for the lock that this needs, so processes that create the store together must. */
    private void enableWal() throws SQLException {
        long start = System.nanoTime();
        while (true) {
            try {
                execute("PRAGMA journal_mode = WAL");
                return;
            } catch (SQLException e) {
                if (!is(e, SQLiteErrorCode.SQLITE_BUSY) || System.nanoTime() - start > BUSY_TIMEOUT.toNanos()) {
                    throw e;
                }
                Threads.pause(10);
            }
        }
    }

    private boolean execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
            return true;
        }
    }

    /** A statement with its parameters bound. It is kept for reuse, so callers close only its results. */
    public PreparedStatement statement(String sql, @Nullable Object... parameters) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return statement;
    }

    /** For work that prepares and closes statements of its own. */
    public Connection connection() {
        return connection;
    }

    /** Runs work with the connection to itself. */
    public synchronized <T> T use(Work<T> work) {
        try {
            return work.run();
        } catch (SQLException e) {
            forgetStatements(e);
            throw failure(e);
        } catch (IOException e) {
            throw CodedException.writing("awf.lock beside " + file, e);
        }
    }

    /** The driver discards a statement that has failed, and does not say which. */
    private void forgetStatements(SQLException failure) {
        for (PreparedStatement statement : statements.values()) {
            try {
                statement.close();
            } catch (SQLException e) {
                failure.addSuppressed(e);
            }
        }
        statements.clear();
    }

    /** As {@link #use}, in one commit. */
    public <T> T transaction(Work<T> work) {
        return use(() -> {
            statement("BEGIN IMMEDIATE").executeUpdate();
            try {
                T result = work.run();
                statement("COMMIT").executeUpdate();
                return result;
            } catch (SQLException | IOException | RuntimeException e) {
                try {
                    execute("ROLLBACK");
                } catch (SQLException alreadyRolledBack) {
                    e.addSuppressed(alreadyRolledBack);
                }
                throw e;
            }
        });
    }

    public void close() {
        use(() -> {
            connection.close();
            return true;
        });
    }

    public CodedException damaged(Exception cause) {
        return new CodedException(
                ErrorCode.READ_FAILED,
                file + " is damaged, or is not a database of AWF: " + cause.getMessage(),
                "move it away to start a new one, or choose another folder with --storage",
                cause);
    }

    private CodedException failure(SQLException cause) {
        boolean otherTables = is(cause, SQLiteErrorCode.SQLITE_ERROR)
                && Pattern.compile("no such (table|column)|has no column|columns but|file format")
                        .matcher(String.valueOf(cause.getMessage()))
                        .find();
        if (is(cause, SQLiteErrorCode.SQLITE_NOTADB) || is(cause, SQLiteErrorCode.SQLITE_CORRUPT) || otherTables) {
            return damaged(cause);
        }
        boolean denied = is(cause, SQLiteErrorCode.SQLITE_READONLY) || is(cause, SQLiteErrorCode.SQLITE_CANTOPEN);
        return new CodedException(
                denied ? ErrorCode.PERMISSION_DENIED : ErrorCode.WRITE_FAILED,
                "cannot write " + file + ": " + cause.getMessage(),
                denied
                        ? "check its owner and mode, or choose another folder with --storage"
                        : "check the free disk space",
                cause);
    }

    private static boolean is(SQLException error, SQLiteErrorCode code) {
        return (error.getErrorCode() & 0xff) == code.code;
    }
}
