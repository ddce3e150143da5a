package dev.awf.internal.remote;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.Codec;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Action;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.State;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.Catalog;
import dev.awf.internal.project.Pins;
import dev.awf.internal.project.WorkflowFiles;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.skill.SkillEntry;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Position;
import dev.awf.internal.source.Problem;
import dev.awf.internal.source.Problems;
import dev.awf.internal.source.ProblemsException;
import dev.awf.internal.source.Source;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.template.Template;
import dev.awf.internal.validate.BeforeRun;
import dev.awf.internal.value.DocBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers all that a run needs of this machine into a {@link Bundle}, and finds what keeps it from running elsewhere. */
public final class Packing {
    private static final long MAX_DISK_BYTES = 32 << 20;

    private final Loader loader;
    private final Problems problems = new Problems();
    private final Trees trees = new Trees();
    private final Map<Object, Integer> numbers = new HashMap<>();
    private final List<Object> workflows = new ArrayList<>();
    /** The files of skills and roles, by their path in the folder that a worker unpacks them into. */
    private final Map<String, Object> disk = new TreeMap<>();

    private long diskBytes;

    /** The workflow is a valid one that this loader has read. */
    public Packing(Loader loader, WorkflowModel workflow) {
        this.loader = loader;
        add(workflow.origin());
    }

    /** Each is an error. */
    public List<Problem> problems() {
        return problems.inOrder();
    }

    /**
     * What {@link Bundle} reads.
     *
     * @throws ProblemsException if there are any
     */
    Map<String, @Nullable Object> require() {
        if (!problems().isEmpty()) {
            throw new ProblemsException(problems());
        }
        return new DocBuilder()
                .put("directory", loader.catalog().places().workingDir().toString())
                .put("workflows", workflows)
                .put("sources", trees.sources())
                .putIfAny("disk", disk)
                .build();
    }

    private int add(Origin origin) {
        Node tree = loader.catalog().tree(origin);
        Map<String, Node.Mapping> templates = new TreeMap<>();
        WorkflowModel workflow = loader.reread(tree, origin, templates);
        DocBuilder templateTrees = new DocBuilder();
        templates.forEach((name, file) -> templateTrees.put(name, trees.write(file)));
        Luggage luggage = new Luggage(workflow, workflows.size());
        numbers.put(origin.identity(), luggage.number);
        workflows.add(new DocBuilder()
                .put("origin", Codec.write(origin))
                .put("tree", trees.write(tree))
                .put("templates", templateTrees.build())
                .put("files", luggage.files)
                .put("paths", luggage.paths)
                .put("calls", luggage.calls)
                .build());
        Refusals.check(workflow, problems);
        for (State state : workflow.states().values()) {
            pack(state, luggage);
        }
        return luggage.number;
    }

    private void pack(State state, Luggage luggage) {
        try {
            if (state.action() instanceof Action.Task task) {
                requireNonNull(loader.registry().type(task.type()))
                        .check(new StatePacking(state, task.settings(), luggage));
            } else if (state.action() instanceof Action.Call call
                    && !call.workflow().isLiteral()) {
                refuseUnknown(state, "the name of its workflow", call.workflow().position());
            } else if (state.action() instanceof Action.Call call) {
                String name = call.workflow().text().strip();
                luggage.calls.put(name, callee(loader.catalog().find(name, luggage.workflow.origin())));
            }
        } catch (ProblemsException e) {
            Refusals.refuse(
                    problems,
                    state.label(),
                    "what it needs is invalid: " + e.as(e.code()).getMessage(),
                    state.position(),
                    "");
        } catch (CodedException e) {
            Refusals.refuse(
                    problems,
                    state.label(),
                    e.getMessage(),
                    state.position(),
                    "a run takes its files along, so they must be there when it starts");
        }
    }

    private int callee(Origin origin) {
        Integer known = numbers.get(origin.identity());
        return known != null ? known : add(loader.load(origin).require().origin());
    }

    private void refuseUnknown(State state, String what, Position at) {
        Refusals.refuse(
                problems,
                state.label(),
                what + " is known only during the run",
                at,
                "write it out, with a state for each choice");
    }

    private void copy(Path from, String to) {
        try (Stream<Path> all = Files.walk(from, FileVisitOption.FOLLOW_LINKS)) {
            Path inside = from.toRealPath();
            for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
                String below = from.relativize(file).toString();
                String name = below.isEmpty() ? to : to + "/" + below;
                // A skill's own file may be a link to anywhere. Any other must stay inside, as when it is read.
                boolean own = below.equalsIgnoreCase(SkillEntry.FILE_NAME)
                        || file.toRealPath().startsWith(inside);
                if (own && !below.startsWith(".git/") && !disk.containsKey(name)) {
                    disk.put(name, read(file));
                }
            }
        } catch (IOException e) {
            throw CodedException.reading(from, e);
        } catch (UncheckedIOException e) {
            throw CodedException.reading(from, requireNonNull(e.getCause()));
        }
    }

    private Object read(Path file) throws IOException {
        diskBytes += Files.size(file);
        if (diskBytes > MAX_DISK_BYTES) {
            throw new CodedException(
                    ErrorCode.NOT_PORTABLE,
                    "with " + file + ", the run's skills and roles pass the limit of " + (MAX_DISK_BYTES >> 20)
                            + " MiB");
        }
        return new DocBuilder()
                .put("bytes", Base64.getEncoder().encodeToString(Files.readAllBytes(file)))
                .putIfAny("executable", Files.isExecutable(file))
                .build();
    }

    /** What belongs to one workflow. */
    private static final class Luggage {
        final WorkflowModel workflow;
        final int number;
        final Map<String, Integer> files = new TreeMap<>();
        final Map<String, String> paths = new TreeMap<>();
        final Map<String, Integer> calls = new TreeMap<>();

        Luggage(WorkflowModel workflow, int number) {
            this.workflow = workflow;
            this.number = number;
        }
    }

    /** A step type tells what a state needs while it checks it. Its complaints have been heard by the validator. */
    private final class StatePacking implements StepCheck, Pins.Packer {
        private final State state;
        private final Settings settings;
        private final Luggage luggage;

        StatePacking(State state, Settings settings, Luggage luggage) {
            this.state = state;
            this.settings = settings;
            this.luggage = luggage;
        }

        @Override
        public String owner() {
            return state.label();
        }

        @Override
        public Settings settings() {
            return settings;
        }

        @Override
        public WorkflowModel workflow() {
            return luggage.workflow;
        }

        @Override
        public Problems problems() {
            return new Problems();
        }

        @Override
        public Catalog catalog() {
            return loader.catalog();
        }

        @Override
        public void needs(String kind, String name) {
            if (kind.equals("datatable")) {
                Refusals.refuse(
                        problems,
                        owner(),
                        "a data table lives on one machine",
                        state.position(),
                        "use db_query, with a database that every worker can reach");
            }
        }

        @Override
        public void verdicts(List<String> possible, Set<String> mayFail) {}

        @Override
        public @Nullable Template file(String key, Problem.Level ifMissing) {
            Source source = source(key, ifMissing);
            return source == null ? null : WorkflowFiles.template(source);
        }

        @Override
        public @Nullable Source source(String key, Problem.Level ifMissing) {
            Template path = settings.template(key);
            if (path == null) {
                return null;
            }
            if (!BeforeRun.needsOnlyFolders(path)) {
                unknown("'" + key + "'", path.position());
                return null;
            }
            WorkflowFiles files =
                    new WorkflowFiles(catalog().places(), workflow().origin());
            Source source = files.source(path.render(new BeforeRun(files, Map.of())));
            luggage.files.put(path.text(), trees.write(source));
            return source;
        }

        @Override
        public void pin(Consumer<Pins.Packer> packing) {
            packing.accept(this);
        }

        @Override
        public void take(Pins.Kind kind, String name, Path from) {
            String to = kind == Pins.Kind.SKILL
                    ? Bundle.SKILLS + "/" + name
                    : luggage.paths.computeIfAbsent(
                            Bundle.key(kind, name),
                            key -> luggage.number + "-" + luggage.paths.size() + "/" + from.getFileName());
            copy(from, to);
        }

        @Override
        public void unknown(String what, Position at) {
            refuseUnknown(state, what, at);
        }
    }
}
