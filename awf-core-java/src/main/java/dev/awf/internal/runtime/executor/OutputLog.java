package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.concurrent.Timer;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.journal.history.RunLog;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Stores the start of one attempt's output as events, for those who follow the run from elsewhere. It gathers chunks
 * for a moment, so that a chatty step costs few rows, and a quick one no commit of its own.
 */
final class OutputLog {
    private static final int MAX_CHARS = 1 << 20;
    private static final int CHUNK_CHARS = 64 << 10;
    private static final Duration GATHER = Duration.ofMillis(15);

    /** Apart from the other timers, since a commit can wait long for the database. */
    private static final Timer COMMITS = new Timer("awf-output");

    private final Mutex lock = new Mutex();
    private final RunLog log;
    private final String path;
    private final StringBuilder gathered = new StringBuilder();
    private Channel channel = Channel.STDOUT;
    private int room = MAX_CHARS;
    private volatile boolean full;
    private Timer.@Nullable Task timer;

    OutputLog(RunLog log, String path) {
        this.log = log;
        this.path = path;
    }

    boolean isFull() {
        return full;
    }

    void add(Channel stream, String masked) {
        lock.lock();
        try {
            if (full) {
                return;
            }
            if (stream != channel || gathered.length() >= CHUNK_CHARS) {
                store();
                channel = stream;
            }
            full = masked.length() > room;
            int kept = !full ? masked.length() : Character.isLowSurrogate(masked.charAt(room)) ? room - 1 : room;
            gathered.append(masked.substring(0, kept));
            room -= kept;
            if (full) {
                log.output(path, channel, gathered.toString(), true);
                gathered.setLength(0);
            }
            if (timer == null) {
                timer = COMMITS.after(GATHER, this::commit);
            }
        } finally {
            lock.unlock();
        }
    }

    private void commit() {
        lock.lock();
        try {
            if (timer != null) {
                timer = null;
                try {
                    store();
                    log.flush();
                } catch (CodedException e) {
                    full = true; // The run's next write fails in the same way, and reports it.
                }
            }
        } finally {
            lock.unlock();
        }
    }

    private void store() {
        if (!gathered.isEmpty()) {
            log.output(path, channel, gathered.toString(), false);
            gathered.setLength(0);
        }
    }

    /** What is left shares the commit of whatever the run stores next. */
    void close() {
        lock.lock();
        try {
            if (timer != null) {
                timer.close();
                timer = null;
            }
            store();
        } finally {
            lock.unlock();
        }
    }
}
