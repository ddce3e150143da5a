package dev.awf;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.sqlite.Sync;
import dev.awf.internal.base.trace.OtelTracer;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.ObjectMapping;
import dev.awf.internal.facade.Facade;
import dev.awf.internal.facade.Facades;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.postgres.PostgresJournal;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.CodeWorkflow;
import dev.awf.internal.language.project.SpendSettings;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.Recovered;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.events.RunList;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.setup.RuntimeBuilder;
import dev.awf.internal.spi.Question;
import dev.awf.internal.steps.agent.ProviderAdapter;
import dev.awf.internal.steps.code.JsonBinding;
import dev.awf.internal.steps.code.OperationAdapter;
import dev.awf.provider.ModelProvider;
import dev.awf.step.Operation;
import dev.awf.step.StepInterceptor;
import dev.awf.workflow.InvalidWorkflowException;
import dev.awf.workflow.Problem;
import dev.awf.workflow.SignalState;
import dev.awf.workflow.TypedWorkflow;
import dev.awf.workflow.Workflow;
import io.opentelemetry.api.OpenTelemetry;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Runs workflows inside this program. Make one and share it: it is safe for any thread. It never prints, exits or
 * handles a signal.
 *
 * <pre>{@code
 * try (Awf awf = Awf.builder().storage(Path.of("data")).workflow(greet).build()) {
 *     awf.recover();
 *     String text = awf.start(greet, Map.of("who", "Ada")).await().result(String.class);
 * }
 * }</pre>
 *
 * <p>Methods that are refused throw an {@link AwfException}, an {@link InvalidWorkflowException} or an
 * {@link InputValidationException}, and have then changed nothing. A run that fails is not an exception.
 */
public final class Awf extends Facade<RunService> implements AutoCloseable {
    private final RunService service = Facades.behind(this);

    private Awf(RunService service) {
        super(service);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Everything that {@code awf validate} would say, with this instance's operations and workflows. */
    public List<Problem> validate(Workflow workflow) {
        CodeWorkflow definition = Facades.behind(workflow);
        return problems(service.loader().with(definition), catalog -> definition.origin());
    }

    /** As {@link #validate(Workflow)}, for what {@link #start(String, Map)} takes. */
    public List<Problem> validate(String workflow) {
        return problems(service.loader(), catalog -> catalog.find(workflow));
    }

    private static List<Problem> problems(Loader loader, Function<Catalog, Origin> which) {
        return PublicErrors.of(() ->
                PublicErrors.show(loader.load(which.apply(loader.catalog())).problems()));
    }

    public Run start(Workflow workflow) {
        return start(workflow, Map.of());
    }

    /**
     * Registers the workflow, and returns once its run is stored.
     *
     * @param inputs each of its input's type, or data or JSON text that stands for one; null is no value
     * @throws IllegalArgumentException if another workflow is registered with its name and version, by which a resume
     *     finds it
     */
    public Run start(Workflow workflow, Map<String, ?> inputs) {
        return start(workflow, inputs, StartOptions.defaults());
    }

    /** With an id or labels. {@link Run#admission} tells whether the run is new. */
    public Run start(Workflow workflow, Map<String, ?> inputs, StartOptions options) {
        CodeWorkflow definition = Facades.behind(workflow);
        return launch(service.register(definition), catalog -> definition.origin(), inputs, options);
    }

    /** As {@link #start(Workflow, Map)}, with the one input that the workflow declares. */
    public <I extends @Nullable Object> Run start(TypedWorkflow<I, ?> workflow, I input) {
        return start(workflow, input, StartOptions.defaults());
    }

    public <I extends @Nullable Object> Run start(TypedWorkflow<I, ?> workflow, I input, StartOptions options) {
        return start(workflow.untyped(), workflow.inputs(input), options);
    }

    /**
     * Starts the version of a workflow that was registered last or, with {@code awf-dsl}, any YAML that {@code awf run}
     * would find.
     */
    public Run start(String workflow, Map<String, ?> inputs) {
        return start(workflow, inputs, StartOptions.defaults());
    }

    public Run start(String workflow, Map<String, ?> inputs, StartOptions options) {
        return launch(service.loader(), catalog -> catalog.find(workflow), inputs, options);
    }

    private Run launch(Loader loader, Function<Catalog, Origin> which, Map<String, ?> inputs, StartOptions options) {
        return PublicErrors.of(() -> {
            Origin origin = which.apply(loader.catalog());
            return new Run(
                    service,
                    service.start(
                            origin, options.applyTo(service.request(inputs).loader(loader))));
        });
    }

    /** Continues a failed, cancelled or interrupted run under the same id. No finished step runs again. */
    public Run resume(String runId) {
        return resume(runId, Map.of());
    }

    /** With new values for some inputs. Secret ones are never stored, and must be among them. */
    public Run resume(String runId, Map<String, ?> inputs) {
        return resumeAs(runId, service.request(inputs));
    }

    /** As {@link #resume(String, Map)}, but a YAML workflow stays as the run began with it, whatever its file says. */
    public Run resumePinned(String runId, Map<String, ?> inputs) {
        return resumeAs(runId, service.request(inputs).pinned(true));
    }

    /** Runs again from the latest visit of a top-level state, forgetting what came after it. */
    public Run resumeFrom(String runId, String state, Map<String, ?> inputs) {
        return resumeAs(runId, service.request(inputs).from(state));
    }

    private Run resumeAs(String runId, RunRequest request) {
        return PublicErrors.of(
                () -> new Run(service, service.resume(service.runs().require(runId), request)));
    }

    /**
     * Starts a new run from one that has ended, well or not, with its inputs and with the workflow as it is now. The
     * earlier run stays as it is.
     *
     * @throws AwfException if that run has not ended, has no such part, or no longer fits the workflow where it is kept
     */
    public Run rerun(String runId, Rerun what) {
        return rerun(runId, what, Map.of());
    }

    /** With new values for some inputs. Secret ones are never stored, and must be among them. */
    public Run rerun(String runId, Rerun what, Map<String, ?> inputs) {
        return rerun(runId, what, inputs, StartOptions.defaults());
    }

    /** With an id for the new run, or labels beside those that the earlier one was given. */
    public Run rerun(String runId, Rerun what, Map<String, ?> inputs, StartOptions options) {
        return PublicErrors.of(() -> new Run(
                service,
                service.rerun(
                        service.runs().require(runId),
                        Facades.behind(what),
                        options.applyTo(service.request(inputs)))));
    }

    /**
     * Continues the runs that a crash or a {@link #close} interrupted, oldest first. Call it when the program starts.
     * It leaves alone those that the command line or a server started.
     */
    public Recovery recover() {
        Recovered recovered = PublicErrors.of(service::recover);
        Map<String, AwfException> refused = new LinkedHashMap<>();
        recovered.refused().forEach((id, why) -> refused.put(id, new AwfException(why)));
        return new Recovery(
                recovered.resumed().stream().map(run -> new Run(service, run)).toList(),
                Collections.unmodifiableMap(refused));
    }

    /** Answers a run's only open question, as the user that this program runs as. */
    public Optional<Run> respond(String runId, String verdict) {
        return respond(runId, "", verdict, "", RunRequest.localUser());
    }

    /**
     * Answers one of a run's {@link RunInfo#questions}. The first answer wins.
     *
     * @param questionId empty if only one is open
     * @return the run, if it was waiting and so goes on here; empty if it was going on anyway
     * @throws AwfException if the run could not go on, as when its workflow no longer fits. The question stays open
     */
    public Optional<Run> respond(String runId, String questionId, String verdict, String comment, String user) {
        return PublicErrors.of(() -> Optional.ofNullable(service.respond(
                        service.runs().require(runId),
                        questionId,
                        new Question.Answer(verdict, comment, user),
                        service.request(Map.of())))
                .map(run -> new Run(service, run)));
    }

    /** As {@link #signal(String, String, Object, SignalOptions)}, with no id. */
    public void signal(String runId, String name, @Nullable Object data) {
        boolean unused = signal(runId, name, data, SignalOptions.defaults());
    }

    /**
     * Stores a signal for a run of any process on the same storage. It is kept until a wait for its name takes it.
     *
     * @param data anything that Jackson writes as at most 1 MiB of JSON; text is a JSON string
     * @param options an id by which a repeat is dropped for the run's life, or the caller's transaction
     * @return false if it is such a repeat
     * @throws AwfException if the run has ended, or has 1,000 signals that it has not taken
     * @throws IllegalArgumentException if the data has no JSON form
     */
    public boolean signal(String runId, String name, @Nullable Object data, SignalOptions options) {
        return send(runId, name, mapping -> JsonBinding.toData(data, mapping), options);
    }

    /** Sends the signal that a state waits for. */
    public <T extends @Nullable Object> void signal(String runId, SignalState<T> state, T data) {
        boolean unused = signal(runId, state, data, SignalOptions.defaults());
    }

    /**
     * As {@link #signal(String, String, Object, SignalOptions)}, with the state's name for the signal and its type.
     *
     * @throws IllegalArgumentException if the signal's name holds a reference, and so is known only in the run
     */
    public <T extends @Nullable Object> boolean signal(
            String runId, SignalState<T> state, T data, SignalOptions options) {
        String name = Facades.behind(state).literal("signal");
        if (name == null) {
            throw new IllegalArgumentException(
                    "the name of the signal of state '" + state.name() + "' is known only in the run; send it by name");
        }
        return send(runId, name, unused -> JsonReader.read(state.dataType().toJson(data)), options);
    }

    /** {@code toJson} is given the mapper of the run's workflow, if that has its own. */
    private boolean send(
            String runId,
            String name,
            Function<@Nullable ObjectMapping, @Nullable Object> toJson,
            SignalOptions options) {
        return PublicErrors.of(() -> service.within(options.connection, () -> {
            RunRecord run = service.runs().require(runId);
            Object json = toJson.apply(service.loader()
                    .catalog()
                    .mappingOf(Origin.inCode(run.workflowName(), run.details().version())));
            return service.signal(run, Signal.of(name, json, RunRequest.localUser(), options.id));
        }));
    }

    /** The unfinished run that holds a concurrency key in this instance's working directory. */
    public Optional<RunInfo> keyHolder(String key) {
        return PublicErrors.of(() -> Optional.ofNullable(service.keyHolder(key)).map(run -> new RunInfo(service, run)));
    }

    /**
     * Cancels a run of this or any other process on the same storage, and returns once its steps and its clean-up have
     * ended. A second cancel stops the clean-up.
     */
    public RunInfo cancel(String runId) {
        return PublicErrors.of(() -> {
            RunRecord run = service.runs().require(runId);
            service.cancel(run, service.request(Map.of()));
            return new RunInfo(service, service.runs().require(run.id()));
        });
    }

    /**
     * A run of any process on the same storage, to await or to cancel. It goes on where it is.
     *
     * @throws AwfException if no run has the id
     */
    public Run attach(String runId) {
        return PublicErrors.of(
                () -> new Run(service, service.attach(service.runs().require(runId), service.request(Map.of()))));
    }

    /** The run as it is now. */
    public Optional<RunInfo> find(String runId) {
        return query(RunQuery.byId(runId)).stream().findFirst();
    }

    /** The newest runs, of any workflow. */
    public List<RunInfo> history(int limit) {
        return history("", Set.of(), limit);
    }

    /** Newest first. An empty name or set matches all, and a limit of 0 is none. */
    public List<RunInfo> history(String workflow, Set<RunStatus> statuses, int limit) {
        return history(RunFilter.all().workflow(workflow).statuses(statuses), limit);
    }

    /** Newest first. A limit of 0 is none. */
    public List<RunInfo> history(RunFilter filter, int limit) {
        return query(filter.toQuery().limit(limit));
    }

    /**
     * As {@link #history(RunFilter, int)}, a page at a time. For the next, give the page's cursor to {@link RunFilter#after}.
     *
     * @throws IllegalArgumentException if the size is below 1
     */
    public RunPage search(RunFilter filter, int pageSize) {
        if (pageSize < 1) {
            throw new IllegalArgumentException("a page's size must be 1 or more, not " + pageSize);
        }
        RunList page = PublicErrors.of(() -> RunList.read(service.runs().journal(), filter.toQuery(), pageSize));
        return new RunPage(
                page.runs().stream().map(run -> new RunInfo(service, run)).toList(), Optional.ofNullable(page.next()));
    }

    /** The versions that a deploy must keep, since runs of any process on the same storage still need them. */
    public List<VersionInUse> unfinishedVersions() {
        return PublicErrors.of(() -> service.runs().journal().unfinishedVersions().stream()
                .map(count -> new VersionInUse(count.workflow(), count.version(), count.runs()))
                .toList());
    }

    private List<RunInfo> query(RunQuery query) {
        return PublicErrors.of(() -> service.runs().journal().find(query).stream()
                .map(run -> new RunInfo(service, run))
                .toList());
    }

    /** A run's stored events from its first. The stream waits for more until the run stops, in any process. */
    public Stream<RunEvent> events(String runId) {
        return events(runId, 0);
    }

    /**
     * As {@link #events(String)}, from the event that follows the one with this {@link RunEvent#number}.
     *
     * @throws IllegalArgumentException if the number is negative
     */
    public Stream<RunEvent> events(String runId, long after) {
        if (after < 0) {
            throw new IllegalArgumentException("an event's number is 0 or more, not " + after);
        }
        return PublicErrors.of(
                () -> Run.events(service, service.runs().require(runId).id(), after));
    }

    /**
     * Tells a listener of all that this instance's runs do from now on, in order, on a thread of its own. No run
     * waits for it, and what it throws is logged.
     */
    public Subscription listen(Consumer<RunEvent> listener) {
        RunReader runs = service.runs();
        return service.eventBus().subscribe((id, event) -> listener.accept(new RunEvent(runs, id, event, 0)))::close;
    }

    /**
     * Hands this instance's runs over, ahead of {@link #close}. No further step starts here, and once a run's steps in
     * flight have stored their results, any instance that has its workflow continues it, unasked. Starts, signals and
     * answers are still stored, for those instances.
     *
     * @return false if some steps outlasted the limit. Those are ended, as by {@link #close}
     * @throws IllegalArgumentException if the limit is negative
     */
    public boolean drain(Duration limit) {
        if (limit.isNegative()) {
            throw new IllegalArgumentException("the limit of a drain cannot be negative: " + limit);
        }
        return PublicErrors.of(() -> service.handOver(limit));
    }

    /**
     * Ends the steps in flight, and waits up to 10 s for them. One that finishes meanwhile keeps its result. Their runs
     * are left interrupted, for {@link #recover}. To let the steps finish instead, {@link #drain} first.
     */
    @Override
    public void close() {
        service.close();
    }

    /** Closing it stops the listener. */
    public interface Subscription extends AutoCloseable {
        @Override
        void close();
    }

    /** Builds an {@link Awf}. */
    public static final class Builder extends Facade<RuntimeBuilder> {
        private final RuntimeBuilder setup = Facades.behind(this);

        private Builder() {
            super(new RuntimeBuilder());
        }

        /** Keeps runs in this folder, where they survive a crash. Otherwise they are kept in memory. */
        public Builder storage(Path folder) {
            setup.storage(folder);
            return this;
        }

        /**
         * Keeps runs in a cluster, and makes this program one of its workers. A {@link #storage(Path)} is then the volume
         * that all of them share, which only large values need.
         */
        public Builder cluster(Cluster cluster) {
            setup.join(Facades.behind(cluster));
            return this;
        }

        /**
         * Keeps runs in the schema {@code awf} of this PostgreSQL database, which is created if need be. Any number of
         * replicas may share it, and they take over each other's runs. Connections are borrowed briefly.
         */
        public Builder storage(DataSource dataSource) {
            return storage(dataSource, PostgresJournal.DEFAULT_SCHEMA);
        }

        /** In another schema, which nothing else may use. */
        public Builder storage(DataSource dataSource, String schema) {
            setup.storage(dataSource, schema);
            return this;
        }

        /** Has each commit wait for the disk, so that every finished step survives a power cut too. */
        public Builder fullSync() {
            setup.sync(Sync.FULL);
            return this;
        }

        /** Where commands run and YAML workflows are looked for. By default, the program's own. */
        public Builder workingDirectory(Path folder) {
            setup.workingDirectory(folder);
            return this;
        }

        /** Sets a variable for steps and templates, on top of the program's own environment. */
        public Builder env(String name, String value) {
            setup.variable(name, value);
            return this;
        }

        /**
         * Makes a workflow known by its name: to {@link Awf#recover}, to {@link Awf#resume}, and to YAML's calls. Add each
         * version that still has {@linkplain Awf#unfinishedVersions unfinished runs}, the newest last.
         */
        public Builder workflow(Workflow workflow) {
            setup.workflow(Facades.behind(workflow));
            return this;
        }

        public Builder workflow(TypedWorkflow<?, ?> workflow) {
            return workflow(workflow.untyped());
        }

        /** Surrounds each call of the program's own code. The first that is added is the outermost. */
        public Builder interceptor(StepInterceptor interceptor) {
            setup.interceptor(interceptor);
            return this;
        }

        /**
         * Works on at most so many runs at a time. The others are stored as {@link RunStatus#QUEUED}, and take their
         * turns in order. A run that waits for a timer, a signal or an answer does not count.
         *
         * @throws IllegalArgumentException if the number is below 1
         */
        public Builder maxConcurrentRuns(int runs) {
            setup.maxConcurrentRuns(runs);
            return this;
        }

        public Builder operation(Operation operation) {
            setup.operation(new OperationAdapter(operation));
            return this;
        }

        /**
         * Lets states name this provider. It replaces one of the same name that is built in, or that
         * {@link java.util.ServiceLoader} finds.
         *
         * @throws IllegalArgumentException if its name or its options are not valid
         */
        public Builder provider(ModelProvider provider) {
            setup.provider(new ProviderAdapter(provider));
            return this;
        }

        /**
         * Prices the calls of a model whose provider reports no cost, in dollars for a million tokens.
         *
         * @param cached for input that is read from a cache
         * @throws IllegalArgumentException if an amount is negative
         */
        public Builder price(String model, double input, double output, double cached) {
            setup.spendSetting("prices", model, Map.of("input", input, "output", output, "cached", cached));
            return this;
        }

        /** Starts no model call once the runs of this working directory, in any process, have cost so much in a day. */
        public Builder maxCostUsdPerDay(double dollars) {
            setup.spendSetting("budget", SpendSettings.COST_PER_DAY, dollars);
            return this;
        }

        /** As {@link #maxCostUsdPerDay}, for tokens in and out. */
        public Builder maxTokensPerDay(long tokens) {
            setup.spendSetting("budget", SpendSettings.TOKENS_PER_DAY, tokens);
            return this;
        }

        /** The zone whose midnight starts the day of those two limits. By default, UTC. */
        public Builder budgetTimeZone(ZoneId zone) {
            setup.spendSetting("budget", SpendSettings.ZONE, zone.getId());
            return this;
        }

        /** Traces each run, under the span that is current when it is started. */
        public Builder openTelemetry(OpenTelemetry openTelemetry) {
            setup.services(services -> services.with(new OtelTracer(openTelemetry)));
            return this;
        }

        /**
         * Opens the storage.
         *
         * @throws InvalidWorkflowException if a workflow names an operation or a provider that is not registered, or
         *     calls it wrongly
         * @throws AwfException if the storage cannot be used
         */
        public Awf build() {
            return PublicErrors.of(() -> new Awf(setup.open()));
        }
    }
}
