package dev.awf.internal.journal;

import java.util.List;

/** The tables of {@code awf.db}. */
final class Format {
    /** {@code pos} orders all of a run's events; {@code seq} counts those that everyone may see. */
    private static final String FIRST = """
            CREATE TABLE runs (
              number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE,
              workflow_name TEXT NOT NULL, ran_as TEXT NOT NULL, directory TEXT NOT NULL,
              started_by TEXT NOT NULL,
              user TEXT NOT NULL,
              status TEXT NOT NULL, started_at INTEGER NOT NULL, owner_pid INTEGER, cancel_requested INTEGER,
              exit_code INTEGER, result TEXT, error_code TEXT, error_message TEXT, error_step TEXT, error_hint TEXT);
            CREATE INDEX runs_by_start ON runs (started_at);
            CREATE TABLE events (
              run INTEGER NOT NULL, pos INTEGER NOT NULL, seq INTEGER NOT NULL, at INTEGER NOT NULL,
              kind TEXT NOT NULL, path TEXT NOT NULL, data TEXT NOT NULL,
              PRIMARY KEY (run, pos)) WITHOUT ROWID;
            """;

    /** A change to anything that is stored adds a version here. */
    static final List<String> VERSIONS = List.of(FIRST);

    private Format() {}
}
