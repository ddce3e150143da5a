package dev.awf.internal.base.postgres;

import java.io.IOException;
import java.sql.SQLException;

/** One try at a transaction. Its statements are held back until an answer is needed. For one thread. */
final class Transaction {
    /** Whatever the pool's default is, a statement that has waited for a lock must see what its holder has stored. */
    static final String BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED";

    /** A process that is paused between two round trips must not keep its locks past its lease. */
    static final String LIMIT_IDLING = "SET LOCAL idle_in_transaction_session_timeout = 8000";

    private final Pipeline pipeline;
    private boolean begun;
    private boolean limitsIdling;
    private boolean hasSearchPath;

    /** A caller's transaction has begun already, and its limits are the caller's to set. */
    Transaction(Pipeline pipeline, boolean isCallers) {
        this.pipeline = pipeline;
        begun = isCallers;
        limitsIdling = isCallers;
    }

    Pipeline pipeline() {
        return pipeline;
    }

    /** Statements that are sent in one go are a transaction without a {@code BEGIN}. */
    void begin() {
        if (!begun) {
            pipeline.addFirst(BEGIN);
            begun = true;
        }
    }

    /** Comes before a round trip that leaves the transaction open. */
    void keepOpen() {
        begin();
        if (!limitsIdling) {
            pipeline.add(LIMIT_IDLING);
            limitsIdling = true;
        }
    }

    /** For a statement whose tables have no schema before their names. */
    void searchIn(String quotedSchema) {
        if (!hasSearchPath) {
            keepOpen();
            pipeline.add("SET LOCAL search_path = " + quotedSchema);
            hasSearchPath = true;
        }
    }

    void commit() throws SQLException, IOException {
        if (begun) {
            pipeline.add("COMMIT");
        }
        pipeline.send();
    }
}
