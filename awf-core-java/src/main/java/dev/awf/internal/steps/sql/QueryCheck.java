package dev.awf.internal.steps.sql;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.spi.StepCheck;
import org.jspecify.annotations.Nullable;

/** Validates a {@code db.query} before the run. */
record QueryCheck(Node.Mapping written, StepCheck check) {
    static final String NAME_HINT = "put the DSN in a variable such as APP_DSN, and write that name here";

    void run() {
        if (written.get("database") instanceof Node.Scalar database) {
            checkDatabase(database);
        }
        Node sql = written.get("sql");
        if (sql instanceof Node.Scalar text) {
            checkSql(text);
        } else if (sql != null) {
            error(sql.position(), "sql", "must be text, not " + sql.kind(), "");
        }
    }

    private void checkDatabase(Node.Scalar database) {
        if (!Values.isVariableName(database.text().replaceAll("(?s)\\{\\{.*?}}", "X"))) {
            // A problem is shown with its line of the file, which here may hold a password.
            error(
                    database.position().quoting(""),
                    "database",
                    "must be the name of an environment variable",
                    NAME_HINT);
            return;
        }
        check.needs("database", database.text());
    }

    private void checkSql(Node.Scalar sql) {
        int action = sql.text().indexOf("{{");
        if (action >= 0) {
            error(
                    sql.position().within(sql.text(), action),
                    "sql",
                    "cannot hold a template",
                    "write ? for each value, and give the values in 'sql_args'");
            return;
        }
        // Only the run knows which database it is, so the text need only suit one.
        SyntaxException onSqlite = mistake(sql.text(), Dialect.SQLITE);
        if (onSqlite != null && mistake(sql.text(), Dialect.POSTGRES) != null) {
            error(sql.position().within(sql.text(), onSqlite.offset()), "sql", onSqlite.getMessage(), onSqlite.hint());
        }
    }

    private @Nullable SyntaxException mistake(String sql, Dialect dialect) {
        try {
            SqlText text = SqlScanner.scan(sql, dialect);
            Node arguments = written.get("sql_args");
            if (arguments instanceof Node.Sequence list) {
                text.checkArguments(list.items().size());
            } else if (!(arguments instanceof Node.Scalar lone && lone.text().contains("{{"))) {
                text.checkArguments(arguments == null ? 0 : 1);
            }
            return null;
        } catch (SyntaxException e) {
            return e;
        }
    }

    private void error(Position at, String key, String what, String hint) {
        check.problems().error(ErrorCode.INVALID_VALUE, at, "'" + key + "' of " + check.owner() + " " + what, hint);
    }
}
