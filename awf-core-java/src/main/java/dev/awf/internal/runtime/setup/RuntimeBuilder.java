package dev.awf.internal.runtime.setup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Log;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.CachingParser;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.YamlParser;
import dev.awf.internal.base.sqlite.Sync;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.postgres.PostgresJournal;
import dev.awf.internal.journal.sql.SqlJournal;
import dev.awf.internal.journal.sqlite.SqliteJournal;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.CodeWorkflow;
import dev.awf.internal.language.project.Config;
import dev.awf.internal.language.project.DefinedWorkflows;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.SpendSettings;
import dev.awf.internal.loading.builtin.BuiltIns;
import dev.awf.internal.loading.extension.Extensions;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.Backend;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.RuntimeContext;
import dev.awf.internal.runtime.cluster.ClusterBackend;
import dev.awf.internal.runtime.cluster.ClusterConnector;
import dev.awf.internal.runtime.cluster.ClusterStore;
import dev.awf.internal.runtime.cluster.WorkerBackend;
import dev.awf.internal.runtime.events.FailureLog;
import dev.awf.internal.runtime.executor.RuntimeServices;
import dev.awf.internal.runtime.local.LocalBackend;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.spi.PluginSteps;
import dev.awf.internal.steps.agent.ProviderAdapter;
import dev.awf.internal.steps.plugin.Plugins;
import dev.awf.step.StepInterceptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The one place that builds a {@link RunService}: for a program's {@code Awf}, for a command and for the server. */
public final class RuntimeBuilder {
    private final Map<String, String> environment;
    private final List<Operation> operations = new ArrayList<>();
    private final List<ProviderAdapter> providers = new ArrayList<>();
    private final List<StepInterceptor> interceptors = new ArrayList<>();
    private DefinedWorkflows workflows = DefinedWorkflows.NONE;
    private Config config;
    private final Supplier<YamlParser> yaml;
    private Path workingDirectory;
    private OwnerKind ownerKind;
    private @Nullable Path storage;
    private @Nullable InPostgres database;
    private boolean inMemory;
    private Sync sync;
    private Supplier<RuntimeServices> services = () -> RuntimeServices.REAL;
    private Function<Path, @Nullable Extensions> extensions = project -> null;
    private Backend.Factory backend = context -> new LocalBackend(context, openJournal());
    private @Nullable ClusterConnector connector;
    private boolean stubbed;
    private boolean skipsPlugins;
    private @Nullable Plugins plugins;
    private int maxConcurrentRuns = Integer.MAX_VALUE;

    /** For a program, which reads no configuration file. */
    public RuntimeBuilder() {
        this(OwnerKind.APP, new Directories(Path.of(""), System.getenv()), Config.EMPTY, YamlParser::installed);
    }

    public RuntimeBuilder(OwnerKind ownerKind, Directories dirs, Config config, Supplier<YamlParser> yaml) {
        this.ownerKind = ownerKind;
        this.config = config;
        this.yaml = yaml;
        workingDirectory = dirs.workingDir();
        environment = new HashMap<>(dirs.environment());
        sync = config.syncsFully() ? Sync.FULL : Sync.NORMAL;
    }

    public void ownerKind(OwnerKind kind) {
        ownerKind = kind;
    }

    /** Keeps runs in memory, even if there is a {@link #storage}. That gets only their model calls. */
    public void inMemory() {
        inMemory = true;
    }

    /** Has a cluster store and execute the runs. */
    public void cluster(Supplier<ClusterStore> connect) {
        backend = ClusterBackend.factory(connect);
    }

    /** The same for a program, which {@link #open} also makes one of the cluster's workers. */
    public void join(ClusterConnector cluster) {
        connector = cluster;
    }

    /** {@code ofProject} loads the jars of a project's {@code .awf} folder, and gives null if it has none. */
    public void extensions(Function<Path, @Nullable Extensions> ofProject) {
        extensions = ofProject;
    }

    public void storage(Path folder) {
        storage = requireNonNull(folder, "folder").toAbsolutePath();
    }

    /** Keeps runs in this schema of PostgreSQL. The {@link #storage(Path)} folder then has only what stays on a machine. */
    public void storage(DataSource source, String schema) {
        database = new InPostgres(requireNonNull(source, "dataSource"), requireNonNull(schema, "schema"));
    }

    public void sync(Sync sync) {
        this.sync = sync;
    }

    public void workingDirectory(Path folder) {
        workingDirectory = requireNonNull(folder, "folder");
    }

    public void variable(String name, String value) {
        environment.put(requireNonNull(name, "name"), requireNonNull(value, "value"));
    }

    public void workflow(CodeWorkflow workflow) {
        workflows = workflows.adding(workflow);
    }

    public void operation(Operation operation) {
        operations.add(operation);
    }

    public void interceptor(StepInterceptor interceptor) {
        interceptors.add(requireNonNull(interceptor, "interceptor"));
    }

    /** Runs beyond this number are queued, without limit. */
    public void maxConcurrentRuns(int runs) {
        if (runs < 1) {
            throw new IllegalArgumentException("maxConcurrentRuns must be 1 or more, not " + runs);
        }
        maxConcurrentRuns = runs;
    }

    public void provider(ProviderAdapter provider) {
        providers.add(provider);
    }

    /**
     * Sets what a configuration file would have under {@code section}.
     *
     * @throws IllegalArgumentException if that is no valid price or budget
     */
    public void spendSetting(String section, String key, Object value) {
        Config changed = config.with(Map.of(section, Map.of(key, value)));
        try {
            SpendSettings unused = SpendSettings.of(changed);
        } catch (CodedException e) {
            throw new IllegalArgumentException(key + " cannot be set to " + value + "; an amount must be 0 or more", e);
        }
        config = changed;
    }

    public void services(UnaryOperator<RuntimeServices> change) {
        Supplier<RuntimeServices> before = services;
        services = () -> change.apply(before.get());
    }

    public RuntimeServices services() {
        return services.get();
    }

    /** Lets workflows name operations and providers that are not registered, since a test may stub them. */
    public void allowUnknownOperations() {
        stubbed = true;
    }

    /** Has every external plugin count as disabled. */
    public void skipPlugins() {
        skipsPlugins = true;
    }

    /** The plugins that all of this builder's loaders share, made at first use. */
    public synchronized Plugins plugins() {
        if (plugins == null) {
            plugins = new Plugins(storage == null ? dirs().project() : storage, skipsPlugins);
        }
        return plugins;
    }

    /** Ends the plugins that are running, as closing the service does. The next use starts them afresh. */
    public void stopPlugins() {
        Plugins running;
        synchronized (this) {
            running = plugins;
            plugins = null;
        }
        if (running != null) {
            running.close();
        }
    }

    private Directories dirs() {
        return new Directories(workingDirectory.toAbsolutePath().normalize(), Map.copyOf(environment));
    }

    private record InPostgres(DataSource source, String schema) {}

    private Journal openJournal() {
        if (storage == null && database == null) {
            return SqliteJournal.inMemory();
        }
        return inMemory ? SqliteJournal.inMemory(this::openLasting) : openLasting();
    }

    private SqlJournal openLasting() {
        if (database == null) {
            return new SqliteJournal(requireNonNull(storage), sync);
        }
        Directories dirs = dirs();
        return PostgresJournal.open(
                database.source(),
                database.schema(),
                storage == null ? dirs.project() : storage,
                ownerKind == OwnerKind.APP ? dirs.workingDir() : null);
    }

    /** A loader with the extensions of this {@code .awf} folder. */
    public Loader loader(Path project) {
        return loader(project, List.of());
    }

    /** A provider that was given replaces one of the same name that was {@code discovered}. */
    private Loader loader(Path project, List<ProviderAdapter> discovered) {
        List<ProviderAdapter> allProviders = new ArrayList<>(discovered);
        DefinedWorkflows allWorkflows = workflows;
        List<Operation> allOperations = new ArrayList<>(operations);
        Extensions found = extensions.apply(project);
        if (found != null) {
            for (CodeWorkflow each : found.workflows()) {
                allWorkflows = allWorkflows.withOnly(each);
            }
            allOperations.addAll(found.operations());
            allProviders.addAll(found.providers());
        }
        allProviders.addAll(providers);
        Directories dirs = dirs();
        Config own = ownerKind == OwnerKind.SERVER ? config.forOwnProject() : config;
        Catalog catalog = new Catalog(dirs, new CachingParser(yaml.get()), allWorkflows, own);
        Supplier<PluginSteps> external = () -> plugins(); // A method reference would load their class at every start.
        return new Loader(
                catalog,
                BuiltIns.registry(allOperations, allProviders, !stubbed, external)
                        .intercepting(interceptors),
                storage == null ? dirs.project() : storage);
    }

    /** What keeps a valid workflow from running on the chosen backend, which is not opened for this. */
    public List<Problem> check(Loader loader, WorkflowModel workflow) {
        return backend.check(loader, workflow);
    }

    /** Opens nothing yet. {@code loader} gives what {@link #loader} has made for the project. */
    public RunService build(Supplier<Loader> loader) {
        return build(loader, services);
    }

    /** The same, with these services in place of the builder's. */
    public RunService build(Supplier<Loader> loader, Supplier<RuntimeServices> services) {
        return new RunService(
                new RuntimeContext(dirs(), ownerKind, config.inputs(), loader, services), backend, this::stopPlugins);
    }

    /** For a program: checks its workflows, and only then opens the storage. */
    public RunService open() {
        Directories dirs = dirs();
        if (!Files.isDirectory(dirs.workingDir())) {
            throw new CodedException(ErrorCode.MISSING_FILE, "no such folder: " + dirs.workingDir());
        }
        ClassLoader classes = requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), RuntimeBuilder.class.getClassLoader());
        // A test reaches only the providers that it names, so it does not make the program's real ones.
        Loader loader = loader(dirs.project(), stubbed ? List.of() : Extensions.providers(classes, Log::warn));
        if (connector != null) {
            if (database != null) {
                throw new CodedException(
                        ErrorCode.NOT_PORTABLE,
                        "runs are kept either on Temporal or in PostgreSQL",
                        "leave out the cluster or the DataSource");
            }
            if (maxConcurrentRuns < Integer.MAX_VALUE) {
                throw new CodedException(
                        ErrorCode.NOT_PORTABLE,
                        "maxConcurrentRuns cannot be kept on Temporal, where no one process has a run",
                        "limit the steps that each process runs at once, with the cluster's concurrency");
            }
            backend = WorkerBackend.factory(connector, storage);
        }
        List<Problem> errors = workflows
                .all()
                .flatMap(each -> Problem.errors(loader.load(each.origin()).problems()).stream())
                .toList();
        if (!errors.isEmpty()) {
            throw new ProblemsException(errors);
        }
        RunService service = build(() -> loader);
        if (maxConcurrentRuns < Integer.MAX_VALUE) {
            service.limit(maxConcurrentRuns, Integer.MAX_VALUE);
        }
        Cancellation.Registration unused = service.eventBus().tap(new FailureLog());
        service.startMaintenance();
        return service;
    }
}
