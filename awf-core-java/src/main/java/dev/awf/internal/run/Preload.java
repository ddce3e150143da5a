package dev.awf.internal.run;

import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.journal.SqliteJournal;
import dev.awf.internal.process.ChildProcess;

/** Loads the two native libraries on another core, while a short-lived process is still reading its workflow. */
public final class Preload {
    private Preload() {}

    public static void start() {
        quietly("awf-preload-sqlite", SqliteJournal::prepare);
        quietly("awf-preload-libc", ChildProcess::prepare);
    }

    /** What fails here fails again where it is needed, and is reported there. */
    private static void quietly(String name, Runnable load) {
        Thread thread = Threads.daemon(name, load);
        thread.setUncaughtExceptionHandler((dying, thrown) -> {});
        thread.start();
    }
}
