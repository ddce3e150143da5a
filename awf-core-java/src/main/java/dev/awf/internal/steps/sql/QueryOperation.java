package dev.awf.internal.steps.sql;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.libpq.PostgresSettings;
import dev.awf.internal.base.libpq.PostgresUrl;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepCheck;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.TimeLimits;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The operation {@code db.query}. Its messages quote nothing of the DSN but the host, the user and the database's name.
 */
public final class QueryOperation implements Operation {
    private static final int DEFAULT_MAX_ROWS = 10_000;

    private static final Descriptor DESCRIPTOR = Descriptor.of(
                    "db.query",
                    Field.required("database", Shape.Simple.TEXT),
                    Field.required("sql", Shape.Simple.TEXT),
                    Field.optional("sql_args", new Shape.ListOf(Shape.Simple.DATA)),
                    Field.optional("timeout", Shape.Simple.DURATION),
                    Field.optional("max_rows", Shape.Whole.atLeast(1)))
            .strict();

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public String shortForm() {
        return "db_query";
    }

    @Override
    public void check(Node.Mapping written, Settings literal, StepCheck check) {
        new QueryCheck(written, check).run();
    }

    @Override
    public StepResult call(Settings inputs, StepCall call) {
        String variable = inputs.text("database");
        QueriedDatabase backend;
        try {
            backend = backend(variable, call);
        } catch (NoClassDefFoundError e) {
            return StepResult.failed(
                    call.failure(ErrorCode.TOOL_MISSING, "PostgreSQL's driver is not on the class path")
                            .withHint("add org.postgresql:postgresql to the program's dependencies"));
        }
        Duration timeout = inputs.get("timeout", Duration.class, TimeLimits.perRequest(call.work()));
        try {
            Map<String, @Nullable Object> outputs =
                    query(backend, inputs).run(call.work().cancellation(), timeout);
            if (outputs != null) {
                return StepResult.builder().response(outputs).build();
            }
            return call.work().cancellation().isCancelled()
                    ? StepResult.CANCELLED
                    : StepResult.failed(Failure.timeout(call.work().state(), "query on " + variable, timeout));
        } catch (SQLException e) {
            return StepResult.failed(call.failure(
                    ErrorCode.OPERATION_FAILED,
                    "query on " + variable + ": " + backend.hide(String.valueOf(e.getMessage()))));
        }
    }

    private static SqlQuery query(QueriedDatabase backend, Settings inputs) {
        List<@Nullable Object> arguments = new ArrayList<>();
        inputs.list("sql_args", Node.class).forEach(argument -> arguments.add(argument.data()));
        try {
            SqlText sql = SqlScanner.scan(inputs.text("sql"), backend.dialect());
            sql.checkArguments(arguments.size());
            return new SqlQuery(backend, sql, arguments, inputs.integer("max_rows", DEFAULT_MAX_ROWS));
        } catch (SyntaxException e) {
            throw new CodedException(ErrorCode.BAD_INPUT, "'sql' " + e.getMessage(), e.hint());
        }
    }

    private static QueriedDatabase postgres(String address, String variable, StepCall call) {
        PostgresSettings settings =
                new PostgresSettings(PostgresUrl.parse(address), call.environment(), call.dirs()::path);
        if (!settings.timeZone().matches("(?i)|(Etc/)?(UTC|GMT)")) {
            String warning = "the DSN in " + variable + " sets TimeZone, but every query runs in UTC";
            call.warnOnce(warning, call.owner() + ": " + warning + "; use AT TIME ZONE in the SQL");
        }
        return PostgresDatabase.at(settings);
    }

    private static QueriedDatabase backend(String variable, StepCall call) {
        if (!Values.isVariableName(variable)) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "'database' must be the name of an environment variable",
                    QueryCheck.NAME_HINT);
        }
        String dsn = call.environment().getOrDefault(variable, "").strip();
        if (dsn.isEmpty()) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "'database' names the variable " + variable + ", which is not set",
                    "set it to a DSN, such as sqlite:app.db");
        }
        String address = dsn.substring(dsn.indexOf(':') + 1);
        try {
            return switch (dsn.substring(0, dsn.indexOf(':') + 1).toLowerCase(Locale.ROOT)) {
                case "postgres:", "postgresql:" -> postgres(address, variable, call);
                case "sqlite:" -> SqliteDatabase.at(address, false, call.dirs());
                case "file:" -> SqliteDatabase.at(address, true, call.dirs());
                default ->
                    throw new SyntaxException(
                            "has an unknown scheme",
                            0,
                            "it must start with postgres://, postgresql://, sqlite: or file:");
            };
        } catch (SyntaxException e) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT, "'database': the DSN in " + variable + " " + e.getMessage(), e.hint());
        }
    }
}
