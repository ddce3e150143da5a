package dev.awf.internal.sql;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.source.Node;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Operation;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.TimeLimits;
import dev.awf.internal.value.SyntaxException;
import dev.awf.internal.value.Values;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The operation {@code db.query}. No message of its holds any of the DSN but the host, the user and the database's name. */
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
        Backend backend;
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

    private static Query query(Backend backend, Settings inputs) {
        List<@Nullable Object> arguments = new ArrayList<>();
        inputs.list("sql_args", Node.class).forEach(argument -> arguments.add(argument.data()));
        try {
            SqlText sql = SqlScanner.scan(inputs.text("sql"), backend.dialect());
            sql.checkArguments(arguments.size());
            return new Query(backend, sql, arguments, inputs.integer("max_rows", DEFAULT_MAX_ROWS));
        } catch (SyntaxException e) {
            throw new CodedException(ErrorCode.BAD_INPUT, "'sql' " + e.getMessage(), e.hint());
        }
    }

    private static Backend backend(String variable, StepCall call) {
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
                case "postgres:", "postgresql:" -> PostgresBackend.at(PostgresUrl.parse(address), call.places());
                case "sqlite:" -> SqliteBackend.at(address, false, call.places());
                case "file:" -> SqliteBackend.at(address, true, call.places());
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
