package dev.awf.internal.steps.sandbox;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.process.ByteSink;
import dev.awf.internal.base.process.ChildProcess;
import dev.awf.internal.base.process.Command;
import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.base.process.StartException;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.Sandbox;
import dev.awf.internal.spi.StepCall;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sandbox of one attempt. Its processes share a home, a {@code /tmp} and a view of git, which are set up when the
 * first one starts. Each has a network and a list of processes of its own. Safe for any thread.
 */
public final class StepSandbox implements Sandbox {
    private static final int MAX_WARNINGS = 50;
    private static final int SIGNAL_BASE = 128;
    private static final int LAST_SIGNAL = 31;

    /** The folder of the files that AWF hands to the step. Its name is short, since a socket's path goes through it. */
    private static final String HANDED_FILES = "f";

    /** The variables by which AWF finds the processes that a killed run or worker has left. */
    private static final List<String> MARKS =
            List.of(ProcessGroups.MARK_VARIABLE, ProcessGroups.AGENT_CALL_VARIABLE, ProcessGroups.ATTEMPT_VARIABLE);

    private final StepCall call;
    private final Policies policies;
    private final Variables variables;
    private final Supplier<Path> temporaryFolder;
    private final List<Path> readable = new ArrayList<>();
    private final Set<Path> linksMade = new HashSet<>();
    private final Set<String> warned = new HashSet<>();
    private @Nullable Path scratch;
    private @Nullable FileRules rules;
    private @Nullable Guards guards;
    private @Nullable CodedException refusal;
    private int names;

    /** {@code temporaryFolder} gives the attempt's own, which only AWF writes. */
    public static Sandbox of(StepCall call, List<SandboxPolicy> layers, Supplier<Path> temporaryFolder) {
        return new StepSandbox(call, layers, temporaryFolder);
    }

    private StepSandbox(StepCall call, List<SandboxPolicy> layers, Supplier<Path> temporaryFolder) {
        this.call = call;
        this.temporaryFolder = temporaryFolder;
        policies = new Policies(layers);
        variables = new Variables(policies, call.work().workflow());
    }

    /**
     * Checks that this machine has what a sandbox needs.
     *
     * @param ownHosts whether the step reaches hosts that its policies do not list, as an agent CLI does
     * @throws CodedException with {@code TOOL_MISSING}, which names what to install
     */
    public static void requireTools(Policies policies, boolean ownHosts, Directories dirs) {
        if (policies.wrapper().isEmpty()) {
            Bubblewrap unused = Bubblewrap.find(dirs);
            if (policies.listsHosts() || (ownHosts && !policies.admitsAnyHost())) {
                Path unusedPath = Bubblewrap.socat(dirs);
            }
        } else {
            Path unused = wrapper(policies, dirs);
        }
    }

    /** Takes over the commits of a run's killed attempts, and removes what else their sandboxes have left. */
    public static void recover(Path storage, String runId, Directories dirs, Consumer<String> warn) {
        Path real = RealPath.of(storage).path();
        GitCopy.recover(real, runId, dirs, warn);
        Placeholders.sweep(real.resolve("sandbox"));
    }

    /** The home folder's path inside. */
    public static Path home(Directories dirs) {
        return FileRules.homeOf(dirs);
    }

    private static Path wrapper(Policies policies, Directories dirs) {
        String name = policies.wrapper().get(0);
        Path program = name.contains("/")
                ? dirs.path(dirs.projectDir(), name)
                : Command.find(name, dirs.environment(), dirs.projectDir());
        if (program == null || !Installs.isProgram(program)) {
            throw new CodedException(
                    ErrorCode.TOOL_MISSING,
                    "the sandbox's wrapper '" + name + "' is not " + (name.contains("/") ? "a program" : "on PATH"),
                    "install it");
        }
        return program;
    }

    @Override
    public boolean limitsVariables() {
        return true;
    }

    @Override
    public boolean isolates() {
        return policies.wrapper().isEmpty();
    }

    @Override
    public boolean admitsVariable(String name) {
        return variables.admitsVariable(name);
    }

    @Override
    public boolean admitsInput(String name) {
        return variables.admitsInput(name);
    }

    @Override
    public synchronized void allowReading(Path path) {
        readable.add(path);
    }

    @Override
    public synchronized boolean shows(Path real) {
        return !isolates() || rules().mounts().shows(real);
    }

    @Override
    public synchronized Path writableAround(Path real) {
        return rules().writable().stream()
                .filter(folder -> real.startsWith(folder) && !real.equals(folder))
                .min(Comparator.comparing(Path::getNameCount))
                .orElse(Path.of("/"));
    }

    /**
     * A new folder for a file that AWF hands to the step. Its processes can write there, so AWF never writes to a folder
     * that one of them has seen.
     */
    public synchronized Path freshFolder() throws IOException {
        Path files = Files.createDirectories(privateFolder().resolve(HANDED_FILES));
        while (true) {
            try {
                return Files.createDirectory(files.resolve(Integer.toString(++names)));
            } catch (FileAlreadyExistsException planted) {
                // The next name may be free.
            }
        }
    }

    @Override
    public synchronized Path privateFolder() throws IOException {
        if (scratch == null) {
            scratch = temporaryFolder.get().toRealPath();
        }
        return scratch;
    }

    /** Runs a command inside. It throws a {@link CodedException} if the sandbox cannot be set up. */
    public ChildProcess.Exit execute(
            Command command, ByteSink stdout, ByteSink stderr, Cancellation cancellation, IntConsumer started)
            throws StartException {
        if (!isolates()) {
            return ChildProcess.run(wrapped(command), stdout, stderr, cancellation, started);
        }
        if (!Files.isDirectory(command.directory())) {
            throw new StartException("the folder " + command.directory() + " does not exist", 1);
        }
        Bubblewrap bubblewrap = Bubblewrap.find(call.dirs());
        boolean proxied = policies.listsHosts()
                || (!policies.admitsAnyHost() && !command.access().hosts().isEmpty());
        Path socat = proxied ? Bubblewrap.socat(call.dirs()) : null;
        try (NetworkProxy proxy = proxied ? proxy(command.access().hosts()) : null) {
            Command confined =
                    bubblewrap.around(inside(command, proxied), options(command, socat, proxy), socat, marks(command));
            ChildProcess.Exit exit = ChildProcess.runSupervisor(confined, stdout, stderr, cancellation, started);
            // The init process reports a signal as a shell does.
            int signal = exit.code() - SIGNAL_BASE;
            return new ChildProcess.Exit(
                    exit.code(), exit.cancelled(), false, signal > 0 && signal <= LAST_SIGNAL ? signal : 0);
        } catch (IOException e) {
            throw cannotSetUp(e);
        }
    }

    private Command wrapped(Command command) {
        List<String> argv = new ArrayList<>(policies.wrapper());
        argv.set(0, wrapper(policies, call.dirs()).toString());
        argv.addAll(command.argv());
        Map<String, String> environment = marks(command);
        environment.putAll(command.environment());
        return new Command(argv, command.directory(), environment, command.inputs());
    }

    private Map<String, String> marks(Command command) {
        Map<String, String> marks = new HashMap<>(call.dirs().environment());
        marks.keySet().retainAll(List.of(ProcessGroups.ATTEMPT_VARIABLE));
        MARKS.stream()
                .filter(command.environment()::containsKey)
                .forEach(name -> marks.put(name, command.environment().get(name)));
        return marks;
    }

    private Command inside(Command command, boolean proxied) {
        Map<String, String> environment = new HashMap<>(command.environment());
        if (environment.getOrDefault("HOME", "/").equals("/")) {
            environment.put("HOME", FileRules.homeOf(call.dirs()).toString());
        }
        if (proxied) {
            environment.putAll(Bubblewrap.proxyVariables(
                    Stream.concat(policies.hosts().stream(), command.access().hosts().stream())
                            .map(HostRule::parse)
                            .anyMatch(rule -> rule != null && rule.isLoopback())));
        }
        return new Command(command.argv(), command.directory(), environment, command.inputs());
    }

    private synchronized NetworkProxy proxy(List<String> own) throws IOException {
        return new NetworkProxy(
                privateFolder().resolve("n" + ++names),
                (host, port) -> Collections.max(List.of(policies.match(host, port), HostRule.match(own, host, port))),
                InetAddress::getAllByName,
                call.dirs().environment(),
                refused -> warn("the sandbox refused a connection to " + refused));
    }

    private synchronized List<String> options(Command command, @Nullable Path socat, @Nullable NetworkProxy proxy)
            throws IOException {
        FileRules files = rules();
        Mounts mounts = files.mounts().copy();
        Path handed = privateFolder().resolve(HANDED_FILES);
        if (Files.exists(handed)) {
            mounts.put(handed, Mounts.Kind.WRITE);
        }
        Stream.concat(readable.stream(), command.access().reads().stream())
                .forEach(path -> files.allowReading(mounts, path));
        files.allowPath(mounts, command.environment().getOrDefault("PATH", ""));
        files.allowProgram(mounts, command.directory().resolve(command.argv().get(0)));
        if (socat != null && proxy != null) {
            files.allowProgram(mounts, socat);
            mounts.put(Bubblewrap.PROXY_SOCKET, Mounts.Kind.READ, proxy.path());
        }
        for (Map.Entry<Path, Path> folder : new TreeMap<>(command.access().folders()).entrySet()) {
            files.allowFolder(mounts, folder.getKey(), folder.getValue());
        }
        if (policies.admitsAnyHost()) {
            files.allowReading(mounts, Path.of("/etc/resolv.conf"));
        }
        List<String> options = mounts.options(linksMade);
        if (policies.admitsAnyHost()) {
            options.add("--share-net");
        }
        return options;
    }

    @Override
    public synchronized void requireWritable(Path folder) {
        if (isolates() && !rules().mayWorkIn(folder)) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "'dir' is " + RealPath.of(folder).path() + ", which is outside the sandbox",
                    "list it under 'write' in 'sandbox'");
        }
    }

    private FileRules rules() {
        if (rules != null) {
            return rules;
        }
        if (refusal != null) { // A tool may be called again, and must not find the sandbox half made.
            throw refusal;
        }
        try {
            Path folder = privateFolder();
            FileRules files = new FileRules(call.dirs(), call.storage(), folder);
            files.distrustWhatIsWritten(Stream.concat(policies.layers().stream(), allPolicies()));
            files.apply(policies, problem -> call.warnOnce(problem, call.owner() + ": " + problem));
            files.hideSystemSecrets(Files.createFile(folder.resolve("empty")));
            guards = new Guards(call, files, folder);
            guards.apply();
            rules = files;
            return files;
        } catch (IOException e) {
            refusal = cannotSetUp(e);
        } catch (CodedException e) {
            refusal = e;
        }
        throw refusal;
    }

    private Stream<SandboxPolicy> allPolicies() {
        return call.work().invocation().chain().stream()
                .map(Invocation::workflow)
                .flatMap(workflow -> Stream.concat(
                        Stream.ofNullable(SandboxPolicy.of(workflow.settings())),
                        workflow.states().values().stream().flatMap(state -> Stream.ofNullable(state.sandbox()))));
    }

    private static CodedException cannotSetUp(IOException cause) {
        String reason = cause instanceof FileSystemException failed
                ? CodedException.writing(failed.getFile(), cause).getMessage()
                : cause.getMessage();
        return new CodedException(ErrorCode.BAD_INPUT, "the sandbox cannot be set up: " + reason, "", cause);
    }

    private void warn(String message) {
        synchronized (warned) {
            if (warned.size() < MAX_WARNINGS && warned.add(message)) {
                call.warnOnRecord(message + (warned.size() == MAX_WARNINGS ? "; no more are named" : ""));
            }
        }
    }

    /**
     * Takes over git's work and removes the private folders.
     *
     * @throws CodedException if a commit could not be taken over
     */
    public synchronized void finish() {
        try {
            if (guards != null) {
                guards.finish();
            }
        } finally {
            if (scratch != null) {
                Folders.list(scratch).forEach(Folders::delete);
            }
        }
    }
}
