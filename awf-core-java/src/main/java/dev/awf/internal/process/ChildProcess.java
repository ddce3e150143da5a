package dev.awf.internal.process;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs one command to its end. */
public final class ChildProcess {
    /** How often to see whether a child has ended while something that it started holds its pipes. */
    private static final int CHECK_MILLIS = 25;

    /**
     * How a process ended.
     *
     * @param code its exit code, or 128 plus the signal that killed it
     * @param cancelled whether AWF ended it on request
     * @param wantedTerminal whether AWF ended it because it stopped to use the terminal, which only AWF's own process
     *     group may do
     */
    public record Exit(int code, boolean cancelled, boolean wantedTerminal) {}

    private final int pid;
    private final int[] status = new int[1];
    private @Nullable Thread ender;
    private boolean over;
    private boolean wantedTerminal;

    private ChildProcess(int pid) {
        this.pid = pid;
    }

    /** Loads the native library, which takes a while, ahead of the first command. */
    public static void prepare() {
        try {
            Libc.errno();
        } catch (LinkageError e) {
            throw new CodedException(
                    ErrorCode.UNMAPPED,
                    "cannot start processes here: " + e.getMessage(),
                    "commands need 64-bit Linux (glibc 2.29 or musl 1.2) or macOS; on Windows use WSL",
                    e);
        }
    }

    /**
     * Returns when the process has ended, whatever it left running in the background. After a cancel it returns when
     * the whole group has.
     *
     * @param started is told the id of the new process group
     */
    public static Exit run(
            Command command, ByteSink stdout, ByteSink stderr, Cancellation cancellation, IntConsumer started)
            throws StartException {
        prepare();
        try (Pipes pipes = new Pipes()) {
            int[] descriptors = new int[command.inputs().containsKey(3) ? 4 : 3];
            for (int fd = 0; fd < descriptors.length; fd++) {
                descriptors[fd] = fd == 1 || fd == 2
                        ? pipes.from(fd == 1 ? stdout : stderr)
                        : pipes.to(command.inputs().get(fd));
            }
            ChildProcess child = new ChildProcess(Spawner.spawn(command, descriptors));
            pipes.closeChildEnds();
            Exit exit = child.await(pipes, cancellation, started);
            for (int fd : pipes.stillWritten()) {
                keepReading(fd, command);
            }
            return exit;
        }
    }

    private Exit await(Pipes pipes, Cancellation cancellation, IntConsumer started) {
        Cancellation.Registration onCancel = cancellation.onCancel(this::end);
        boolean reaped = false;
        try {
            started.accept(pid);
            long checked = System.nanoTime();
            while (!reaped) {
                if (!pipes.anyOpen()) {
                    reaped = reap(0);
                } else if (!pipes.pump(CHECK_MILLIS) || System.nanoTime() - checked > CHECK_MILLIS * 1_000_000L) {
                    checked = System.nanoTime();
                    reaped = reap(Libc.WNOHANG);
                }
            }
        } finally {
            onCancel.close();
            while (!reaped) { // A sink failed, say on a full disk. The process must not outlive that.
                end();
                reaped = reap(0);
            }
        }
        boolean ended = awaitGroup();
        pipes.drain();
        int signal = status[0] & 0x7f;
        return new Exit(signal == 0 ? (status[0] >> 8) & 0xff : 128 + signal, ended && !wantedTerminal, wantedTerminal);
    }

    /** Whether the process has ended. */
    private boolean reap(int options) {
        int result = Libc.waitpid(pid, status, options | Libc.WUNTRACED);
        if (result <= 0) {
            return result < 0 && Libc.errno() != Libc.EINTR;
        }
        boolean stopped = (status[0] & 0xff) == 0x7f;
        int signal = (status[0] >> 8) & 0xff;
        if (stopped && (signal == Libc.SIGTTIN || signal == Libc.SIGTTOU)) {
            wantedTerminal = true;
            end();
        }
        return !stopped;
    }

    private synchronized void end() {
        if (ender == null && !over) {
            ender = Threads.start("awf-end-" + pid, () -> ProcessGroups.end(Set.of(pid)));
        }
    }

    /** Waits for the group to be gone if it is being ended, and says whether it was. */
    private boolean awaitGroup() {
        Thread thread;
        synchronized (this) {
            over = true;
            thread = ender;
        }
        if (thread != null) {
            Threads.join(thread);
        }
        return thread != null;
    }

    /** Leaves a reader on a background process's pipe, even past AWF's exit, lest its next write kill it. */
    private static void keepReading(int fd, Command command) throws StartException {
        Command reader = new Command(
                List.of("/bin/sh", "-c", "command -p cat <&3 &"), Path.of("/"), command.environment(), Map.of());
        Libc.waitpid(Spawner.spawn(reader, new int[] {-1, -1, -1, fd}), new int[1], 0);
    }
}
