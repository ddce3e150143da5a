package dev.awf.internal.base.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.value.Values;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;

/** Finds and ends process groups. */
public final class ProcessGroups {
    private static final Duration GRACE = Duration.ofSeconds(5);
    private static final Duration CLOCK_SLACK = Duration.ofSeconds(3);
    private static final int POLL_MILLIS = 10;
    private static final int START_FIELD = 20;
    private static final int PID_BITS = 22;
    private static final File PROC = new File("/proc");

    /** The variable whose value marks all that one visit has started. */
    public static final String MARK_VARIABLE = "AWF_IDEMPOTENCY_KEY";

    /** The variable that marks the processes of an agent's call and of its tools. */
    public static final String AGENT_CALL_VARIABLE = "AWF_AGENT_CALL";

    /** The variable that marks the processes of one attempt on a worker of a cluster. */
    public static final String ATTEMPT_VARIABLE = "AWF_ATTEMPT";

    /** Whether other processes' environments can be read here. */
    static final boolean FINDS_BY_MARK = new File(PROC, "self/environ").exists();

    private ProcessGroups() {}

    /**
     * The environment with a mark of its own, under the one that it has. A timeout ends every process that bears its
     * command's mark, which must not be that of others who work beside it.
     */
    public static Map<String, String> apart(Map<String, String> environment) {
        Map<String, String> own = new HashMap<>(environment);
        own.merge(MARK_VARIABLE, UUID.randomUUID().toString(), (outer, fresh) -> outer + "/" + fresh);
        return own;
    }

    /** Whether a process has one of the marks, or one that was set {@link #apart} under it. */
    static boolean isMarked(String pid, Set<String> marks) {
        return hasMark(environment(pid), marks);
    }

    static List<String> environment(String pid) {
        return Values.split(procFile(pid, "environ"), "\0");
    }

    static boolean hasMark(List<String> environment, Set<String> marks) {
        for (String entry : environment) {
            if (marks.contains(entry)
                    || (entry.startsWith(MARK_VARIABLE)
                            && marks.stream().anyMatch(mark -> entry.startsWith(mark + "/")))) {
                return true;
            }
        }
        return false;
    }

    /**
     * Ends a running command's group, and those that it has started: {@code timeout}, {@code setsid} and job control
     * each make one. They are found among its descendants and, on Linux, by the mark that they have inherited. An
     * older process with the same mark is a hook's, and lives on.
     */
    static void endWithOffspring(int leader, String mark) {
        Set<Integer> groups = new HashSet<>(Set.of(leader));
        ProcessHandle.of(leader)
                .ifPresent(process ->
                        process.descendants().forEach(child -> groups.add(Libc.GETPGID.call((int) child.pid()))));
        long leaderStart = startTime(Integer.toString(leader));
        for (String pid : pids()) {
            if (isMarked(pid, Set.of(mark)) && startTime(pid) >= leaderStart) {
                groups.add(Libc.GETPGID.call(Integer.parseInt(pid)));
            }
        }
        end(groups);
    }

    /**
     * Ends what a supervisor runs: an init process, in a group of its own, and that one's descendants. The supervisor
     * then exits by itself. It is stopped while they are listed, lest it be killed just as it starts them.
     */
    static void endSupervised(int supervisor) {
        Set<Integer> own = Set.of(supervisor);
        signal(own, Libc.SIGSTOP);
        List<ProcessHandle> inside = ProcessHandle.of(supervisor).stream()
                .flatMap(ProcessHandle::descendants)
                .toList();
        Set<Integer> groups = new HashSet<>();
        inside.forEach(process -> groups.add(Libc.GETPGID.call((int) process.pid())));
        groups.remove(supervisor);
        if (inside.size() < 2) { // The command has not begun, and an init process ignores TERM until it has.
            signal(own, Libc.SIGKILL);
            inside.forEach(ProcessHandle::destroyForcibly);
        }
        signal(own, Libc.SIGCONT);
        end(groups);
    }

    /** Orders processes by their start: its clock tick, then the id. 0 for one that is gone. */
    private static long startTime(String pid) {
        String stat = procFile(pid, "stat");
        List<String> fields = Values.split(stat.substring(stat.lastIndexOf(')') + 1), " ");
        return fields.size() > START_FIELD
                ? (Long.parseLong(fields.get(START_FIELD)) << PID_BITS) + Long.parseLong(pid)
                : 0;
    }

    /** Sends TERM, then KILL to what is left after five seconds, and returns once the groups are gone. */
    private static void end(Set<Integer> groups) {
        groups.removeIf(group -> group <= 1 || group == Libc.GETPGID.call(0));
        signal(groups, Libc.SIGTERM);
        signal(groups, Libc.SIGCONT); // A stopped process handles TERM only once it runs again.
        if (!awaitGone(groups)) {
            signal(groups, Libc.SIGKILL);
            awaitGone(groups);
        }
    }

    /**
     * Ends what a dead run left behind. A recorded group counts only if its leader is as old as the record, since ids
     * are reused. On Linux, so does the group of any process whose environment has one of the marks: that covers a
     * group whose leader has gone, and one that AWF died too soon to record.
     *
     * @param recorded when each group was started
     * @param marks entries of the form {@code NAME=value}
     */
    public static void endLeftovers(Map<Integer, Instant> recorded, Set<String> marks) {
        endLeftovers(
                recorded,
                marks,
                () -> pids().stream().filter(pid -> isMarked(pid, marks)).toList());
    }

    /** As {@link #endLeftovers(Map, Set)}, for a caller who may have many runs to clear up after. */
    public static void endLeftovers(Map<Integer, Instant> recorded, Set<String> marks, MarkedProcesses processes) {
        endLeftovers(recorded, marks, () -> processes.withMarks(marks));
    }

    private static void endLeftovers(Map<Integer, Instant> recorded, Set<String> marks, Supplier<List<String>> marked) {
        if (recorded.isEmpty() && marks.isEmpty()) {
            return;
        }
        Set<Integer> groups = new HashSet<>();
        recorded.forEach((group, started) -> ProcessHandle.of(group)
                .flatMap(leader -> leader.info().startInstant())
                .filter(actual -> Duration.between(actual, started).abs().compareTo(CLOCK_SLACK) < 0)
                .ifPresent(actual -> groups.add(group)));
        marked.get().forEach(pid -> groups.add(Libc.GETPGID.call(Integer.parseInt(pid))));
        if (!groups.isEmpty()) {
            end(groups);
        }
    }

    private static void signal(Set<Integer> groups, int signal) {
        for (int group : groups) {
            Libc.KILL.call(-group, signal);
        }
    }

    private static boolean awaitGone(Set<Integer> groups) {
        long start = System.nanoTime();
        while (groups.stream().anyMatch(ProcessGroups::isAlive)) {
            if (System.nanoTime() - start > GRACE.toNanos()) {
                return false;
            }
            Threads.pause(POLL_MILLIS);
        }
        return true;
    }

    /** In a container nobody may be reaping orphans, so on Linux a group of zombies counts as gone. */
    private static boolean isAlive(int group) {
        if (Libc.KILL.call(-group, 0) != 0) {
            return false;
        }
        List<String> pids = pids();
        return pids.isEmpty()
                || pids.stream()
                        .filter(pid -> Libc.GETPGID.call(Integer.parseInt(pid)) == group)
                        .map(pid -> procFile(pid, "stat"))
                        .anyMatch(stat -> !stat.isEmpty() && !stat.startsWith(") Z", stat.lastIndexOf(')')));
    }

    static List<String> pids() {
        String[] names = PROC.list((folder, name) -> Character.isDigit(name.charAt(0)));
        return names == null ? List.of() : List.of(names);
    }

    private static String procFile(String pid, String name) {
        try (InputStream in = new FileInputStream(new File(PROC, pid + "/" + name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException goneOrNotOurs) {
            return "";
        }
    }
}
