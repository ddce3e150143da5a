package dev.awf.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Calls {@code posix_spawn}. The child leads a new process group, and has only the descriptors that it is given. */
final class Spawner {
    private static final int STRUCT_BYTES = 512;
    private static final int SETPGROUP = 0x02;
    private static final int SETSIGMASK = 0x08;
    private static final int MAC_CLOEXEC_DEFAULT = 0x4000;
    private static final int O_RDWR = 2;
    private static final byte[] DEV_NULL = cString("/dev/null");
    private static final long ATTRIBUTES = attributes();

    private Spawner() {}

    private static long attributes() {
        long attributes = Native.malloc(STRUCT_BYTES);
        Libc.posix_spawnattr_init(attributes);
        Libc.posix_spawnattr_setsigmask(attributes, new long[16]);
        Libc.posix_spawnattr_setflags(
                attributes, (short) (SETPGROUP | SETSIGMASK | (Libc.MAC ? MAC_CLOEXEC_DEFAULT : 0)));
        return attributes;
    }

    /**
     * Starts the command and gives its process id.
     *
     * @param descriptors ours to hand over as the child's 0, 1, 2 and so on; -1 stands for {@code /dev/null}
     */
    static int spawn(Command command, int[] descriptors) throws StartException {
        List<byte[]> strings = new ArrayList<>();
        for (String argument : command.argv()) {
            strings.add(argument.getBytes(UTF_8));
        }
        for (Map.Entry<String, String> variable : command.environment().entrySet()) {
            strings.add((variable.getKey() + "=" + variable.getValue()).getBytes(UTF_8));
        }
        int argc = command.argv().size();
        long[] table = new long[strings.size() + 2];
        int textBytes = 0;
        for (byte[] string : strings) {
            textBytes += string.length + 1;
        }
        // One block: the file actions, then argv and envp, each ending in a null pointer, then their strings.
        int textStart = STRUCT_BYTES + table.length * Long.BYTES;
        long block = Native.malloc((long) textStart + textBytes);
        byte[] text = new byte[textBytes];
        for (int i = 0, at = 0; i < strings.size(); at += strings.get(i++).length + 1) {
            System.arraycopy(strings.get(i), 0, text, at, strings.get(i).length);
            table[i < argc ? i : i + 1] = block + textStart + at;
        }
        Pointer memory = new Pointer(block);
        memory.write(STRUCT_BYTES, table, 0, table.length);
        memory.write(textStart, text, 0, text.length);
        Libc.posix_spawn_file_actions_init(block);
        try {
            arrange(block, command.directory(), descriptors);
            int[] pid = new int[1];
            long argv = block + STRUCT_BYTES;
            int error = Libc.posix_spawn(pid, table[0], block, ATTRIBUTES, argv, argv + (argc + 1L) * Long.BYTES);
            if (error != 0) {
                throw refusal(command, error);
            }
            return pid[0];
        } finally {
            Libc.posix_spawn_file_actions_destroy(block);
            Native.free(block);
        }
    }

    private static void arrange(long actions, Path directory, int[] descriptors) {
        for (int childFd = 0; childFd < descriptors.length; childFd++) {
            if (descriptors[childFd] < 0) {
                Libc.posix_spawn_file_actions_addopen(actions, childFd, DEV_NULL, O_RDWR, 0);
            } else {
                Libc.posix_spawn_file_actions_adddup2(actions, descriptors[childFd], childFd);
            }
        }
        Libc.posix_spawn_file_actions_addchdir_np(actions, cString(directory.toString()));
        if (Libc.CloseFrom.AVAILABLE) {
            Libc.CloseFrom.posix_spawn_file_actions_addclosefrom_np(actions, descriptors.length);
        } else if (!Libc.MAC) {
            // Other threads may open pipes between this listing and the spawn, so go some way past the highest.
            String[] open = Objects.requireNonNullElse(new File("/proc/self/fd").list(), new String[0]);
            int end = Arrays.stream(open).mapToInt(Integer::parseInt).max().orElse(0) + 256;
            for (int fd = descriptors.length; fd < end; fd++) {
                Libc.posix_spawn_file_actions_addclose(actions, fd);
            }
        }
    }

    private static StartException refusal(Command command, int error) {
        if (!Files.isDirectory(command.directory())) {
            return new StartException("the folder " + command.directory() + " does not exist", 1);
        }
        return new StartException(
                "cannot start " + command.argv().get(0) + ": " + Libc.strerror(error),
                error == Libc.ENOENT ? 127 : error == Libc.EACCES ? 126 : 1);
    }

    private static byte[] cString(String text) {
        return (text + "\0").getBytes(UTF_8);
    }
}
