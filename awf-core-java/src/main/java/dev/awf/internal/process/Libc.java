package dev.awf.internal.process;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;

/**
 * The C library of 64-bit Linux and macOS. {@code ProcessBuilder} cannot make a process group, spoils text that the
 * locale cannot encode, and takes three times as long to start a shell. Addresses are passed as {@code long}.
 */
final class Libc {
    static final boolean MAC = Platform.isMac();

    static final int ENOENT = 2;
    static final int EINTR = 4;
    static final int EACCES = 13;
    static final int SIGKILL = 9;
    static final int SIGTERM = 15;
    static final int SIGCONT = MAC ? 19 : 18;
    static final int SIGTTIN = 21;
    static final int SIGTTOU = 22;
    static final int WNOHANG = 1;
    static final int WUNTRACED = 2;
    static final int POLLIN = 1;
    static final int POLLOUT = 4;
    /** A pipe that polls as writable takes this much without blocking. */
    static final int PIPE_BUF = MAC ? 512 : 4096;

    private static final NativeLibrary PROCESS = NativeLibrary.getProcess();

    static {
        if (Platform.isWindows() || Native.POINTER_SIZE != Long.BYTES) {
            throw new UnsatisfiedLinkError("this system is not 64-bit Linux or macOS");
        }
        Native.register(Libc.class, PROCESS);
    }

    /** Only glibc 2.34 and later can close a range of descriptors in the child. */
    static final class CloseFrom {
        static final boolean AVAILABLE = register();

        private CloseFrom() {}

        private static boolean register() {
            try {
                Native.register(CloseFrom.class, PROCESS);
                return true;
            } catch (UnsatisfiedLinkError absent) {
                return false;
            }
        }

        static native int posix_spawn_file_actions_addclosefrom_np(long actions, int from);
    }

    private Libc() {}

    static int errno() {
        return Native.getLastError();
    }

    static native String strerror(int errno);

    static native int pipe(int[] ends);

    static native int close(int fd);

    static native long read(int fd, long buffer, long count);

    static native long write(int fd, long buffer, long count);

    static native int poll(long[] fds, long count, int timeoutMillis);

    static native int waitpid(int pid, int[] status, int options);

    static native int kill(int pid, int signal);

    static native int getpgid(int pid);

    static native int posix_spawn(int[] pid, long path, long actions, long attributes, long argv, long envp);

    static native int posix_spawnattr_init(long attributes);

    static native int posix_spawnattr_setflags(long attributes, short flags);

    static native int posix_spawnattr_setsigmask(long attributes, long[] signals);

    static native int posix_spawn_file_actions_init(long actions);

    static native int posix_spawn_file_actions_destroy(long actions);

    static native int posix_spawn_file_actions_adddup2(long actions, int fd, int childFd);

    static native int posix_spawn_file_actions_addclose(long actions, int fd);

    static native int posix_spawn_file_actions_addopen(long actions, int childFd, byte[] path, int flags, int mode);

    static native int posix_spawn_file_actions_addchdir_np(long actions, byte[] path);
}
