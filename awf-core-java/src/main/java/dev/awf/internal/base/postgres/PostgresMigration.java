package dev.awf.internal.base.postgres;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.Schema;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/**
 * Brings one store's tables up to the latest version of their format, in one commit and under a lock. Its statements
 * are plain ones, which the driver does not name, and the only text in them is the checked name of the schema.
 */
record PostgresMigration(Connection connection, String schema, Schema tables) {
    private static final int OLDEST_SERVER = 13;

    private static final String BOOKKEEPING = """
            CREATE TABLE SCHEMA.formats (store text PRIMARY KEY, version int NOT NULL);
            CREATE TABLE SCHEMA.commits (number bigint PRIMARY KEY, at timestamptz NOT NULL DEFAULT statement_timestamp());
            """;

    /** A format that is up to date needs no right to create anything. */
    void run() throws SQLException {
        int server = connection.getMetaData().getDatabaseMajorVersion();
        if (server < OLDEST_SERVER) {
            throw new CodedException(
                    ErrorCode.WRITE_FAILED,
                    "AWF needs PostgreSQL " + OLDEST_SERVER + " or later, and this is " + server,
                    "upgrade the server");
        }
        List<String> versions = tables.postgres();
        if (version() == versions.size()) {
            return;
        }
        execute(Transaction.BEGIN + "; " + Transaction.LIMIT_IDLING + "; SELECT pg_advisory_xact_lock("
                + PostgresSql.lockNumber(schema, "migration") + ")");
        if (number("SELECT count(*) FROM pg_namespace WHERE nspname = '" + schema + "'") == 0) {
            execute("CREATE SCHEMA \"" + schema + "\"");
        }
        execute("SET LOCAL search_path = \"" + schema + "\"");
        if (!hasTable("formats")) {
            refuseForeign();
            // A search path passes over a schema that the user may not use, and the error would then not say so.
            execute(BOOKKEEPING.replace("SCHEMA.", '"' + schema + "\"."));
        }
        execute(String.join("", versions.subList(version(), versions.size())));
        execute("INSERT INTO formats VALUES ('" + tables.name() + "', " + versions.size()
                + ") ON CONFLICT (store) DO UPDATE SET version = excluded.version; COMMIT");
    }

    private int version() throws SQLException {
        int version = hasTable("formats")
                ? number("SELECT max(version) FROM \"" + schema + "\".formats WHERE store = '" + tables.name() + "'")
                : 0;
        if (version > tables.postgres().size()) {
            throw new CodedException(
                    ErrorCode.READ_FAILED,
                    "the schema '" + schema + "' in PostgreSQL has format " + version + " of '" + tables.name()
                            + "', but this AWF reads up to " + tables.postgres().size(),
                    "upgrade AWF, or choose another schema");
        }
        return version;
    }

    private void refuseForeign() throws SQLException {
        if (number("SELECT count(*) FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = '"
                        + schema + "'")
                > 0) {
            throw new CodedException(
                    ErrorCode.READ_FAILED,
                    "the schema '" + schema + "' in PostgreSQL has tables that are not AWF's",
                    "give AWF a schema of its own");
        }
    }

    private boolean hasTable(String name) throws SQLException {
        return number("SELECT count(*) FROM pg_tables WHERE schemaname = '" + schema + "' AND tablename = '" + name
                        + "'")
                > 0;
    }

    private int number(String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            return row.next() ? row.getInt(1) : 0;
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
