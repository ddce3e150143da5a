package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Durations;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.tooling.stub.StateKind;
import dev.awf.internal.tooling.stub.VisitNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code stubs} of a case that repeats a stored run, as data. */
final class RecordedStubs {
    /** For a step that was cancelled: whatever cancelled it then does so again, since it comes first. */
    static final Map<String, Object> UNFINISHED = Map.of("takes", "365d");

    private static final Duration LAST_IN_FAN_OUT = Duration.ofSeconds(1);
    private static final Pattern EXIT = Pattern.compile("(?s)exit code (\\d{1,9})(?::\\s(.*))?");
    private static final int MAX_INLINE_JSON = 4096;

    private final RecordedRun run;
    private final List<RecordedRun.Step> steps;
    private final EventCodec codec;
    private final Registry registry;
    private final Set<Visit> deciding = new HashSet<>();

    RecordedStubs(RecordedRun run, EventCodec codec, Registry registry) {
        this.run = run;
        this.codec = codec;
        this.registry = registry;
        steps = run.steps();
        steps.forEach(this::findDeciding);
    }

    /** Whether a timeout, or the end of a parallel or a map, may have cut some work short. */
    boolean mayHaveCancelled() {
        return !deciding.isEmpty() || run.history().visits().stream().anyMatch(visit -> !visit.isFinished());
    }

    /**
     * @param everything whether computations and timers get stubs too
     * @param maxChars the middle of a longer output is cut out
     */
    Map<String, Object> write(boolean everything, int maxChars) {
        Map<String, Set<List<String>>> places = new HashMap<>();
        for (RecordedRun.Step step : steps) {
            places.computeIfAbsent(step.state().name(), name -> new HashSet<>())
                    .add(step.name().stream().map(VisitNames.Part::state).toList());
        }
        Map<String, List<Object>> lists = new LinkedHashMap<>();
        for (RecordedRun.Step step : steps) {
            if (needsStub(step, everything)) {
                boolean isAmbiguous =
                        requireNonNull(places.get(step.state().name())).size() > 1;
                List<Object> list = lists.computeIfAbsent(key(step.name(), isAmbiguous), key -> new ArrayList<>());
                run.earlierFailures(step.visit()).forEach(message -> list.add(retried(message, step.state())));
                list.add(stub(step, maxChars));
            }
        }
        Map<String, Object> stubs = new LinkedHashMap<>();
        lists.forEach((key, list) -> stubs.put(key, withoutRepeats(list)));
        return stubs;
    }

    private static boolean needsStub(RecordedRun.Step step, boolean everything) {
        return switch (StateKind.of(step.state())) {
            case ENCLOSING, TERMINAL -> false;
            case COMPUTATION, TIMER -> everything;
            default -> true;
        };
    }

    private static String key(List<VisitNames.Part> name, boolean inFull) {
        return IntStream.range(0, name.size())
                .filter(i -> inFull || i == name.size() - 1 || name.get(i).index() != null)
                .mapToObj(i -> name.get(i).toString())
                .collect(Collectors.joining("/"));
    }

    private static Object withoutRepeats(List<Object> list) {
        int size = list.size();
        while (size > 1 && list.get(size - 1).equals(list.get(size - 2))) {
            size--;
        }
        return size == 1 ? list.get(0) : list.subList(0, size);
    }

    /**
     * The branch or item that settles a parallel or a map cancels the others. Its last step is made to take time, so
     * that those which had finished by then do so in the test too.
     */
    private void findDeciding(RecordedRun.Step step) {
        Action action = step.state().action();
        Action.Strategy strategy = action instanceof Action.Parallel parallel
                ? parallel.strategy()
                : action instanceof Action.ItemMap map ? map.strategy() : null;
        boolean succeeded = step.visit().hasSucceeded();
        if (strategy == null || (succeeded && strategy != Action.Strategy.ANY_SUCCEED)) {
            return;
        }
        Stream<Visit> candidates = step.visit().currentChildren().stream()
                .filter(member -> member.isFinished() && member.hasSucceeded() == succeeded);
        Comparator<Visit> byEnd =
                Comparator.comparing(visit -> requireNonNull(visit.end()).at());
        (succeeded ? candidates.min(byEnd) : candidates.max(byEnd))
                .map(RecordedStubs::lastStep)
                .ifPresent(deciding::add);
    }

    private static Visit lastStep(Visit visit) {
        List<Visit> inside = visit.children();
        return inside.isEmpty() ? visit : lastStep(inside.get(inside.size() - 1));
    }

    /** Only the message of such an attempt is stored. */
    private static Object retried(String message, State state) {
        String label = state.label() + ": ";
        String reason = message.startsWith(label) ? message.substring(label.length()) : message;
        Matcher exit = EXIT.matcher(reason);
        if (StateKind.of(state) == StateKind.PROCESS && exit.matches()) {
            return new DocBuilder()
                    .put("exit_code", Integer.valueOf(exit.group(1)))
                    .putIfAny("error", exit.group(2))
                    .build();
        }
        List<Long> retriedCodes = state.retry().exitCodes();
        return new DocBuilder()
                .putIfAny("exit_code", retriedCodes.isEmpty() ? null : retriedCodes.get(0))
                .put("error", reason)
                .build();
    }

    private Object stub(RecordedRun.Step step, int maxChars) {
        Visit visit = step.visit();
        if (!visit.isFinished()) {
            return UNFINISHED;
        }
        Doc stored = requireNonNull(visit.end()).data();
        Doc response = Doc.of(shown(stored.get("response")));
        StateKind kind = StateKind.of(step.state());
        Failure failure = requireNonNull(visit.outcome()).result().failure();
        DocBuilder stub = new DocBuilder();
        if (kind == StateKind.APPROVAL && response.has("verdict")) {
            // A rejection that no route takes fails by itself.
            stub.put("verdict", response.text("verdict")).putIfAny("comment", response.text("comment"));
        } else {
            boolean classified = kind == StateKind.AGENT && !visit.type().equals("agent") && response.has("raw");
            addOutput(classified ? response.text("raw") : text(stored, Channel.STDOUT, maxChars), kind, stub);
            addEnding(failure, text(stored, Channel.STDERR, maxChars), step.state(), stub);
        }
        if (kind == StateKind.APPROVAL || kind == StateKind.SIGNAL) {
            stub.putIfAny("by", response.text("by"));
        }
        if (Registry.isPluginType(visit.type()) || (failure != null && kind == StateKind.AGENT)) {
            stub.putIfAny("data", shown(stored.get("data")));
        }
        if (deciding.contains(visit) && outlasts(step.state().timeout())) {
            stub.put("takes", Durations.format(LAST_IN_FAN_OUT));
        }
        Map<String, @Nullable Object> keys = stub.build();
        return keys.size() == 1 && keys.get("output") instanceof String text ? text : keys;
    }

    private static boolean outlasts(@Nullable Template timeout) {
        Duration limit = timeout == null ? null : Durations.parse(timeout.text().strip());
        return limit == null || limit.compareTo(LAST_IN_FAN_OUT) > 0;
    }

    private static @Nullable Object shown(@Nullable Object sealed) {
        return Values.mapText(sealed, Secrets::show);
    }

    private String text(Doc stored, Channel channel, int maxChars) {
        String text = codec.shown(stored, channel).text();
        if (text.codePointCount(0, text.length()) <= maxChars) {
            return text;
        }
        return text.substring(0, text.offsetByCodePoints(0, maxChars / 2)) + "\n…\n"
                + text.substring(text.offsetByCodePoints(text.length(), -maxChars / 2));
    }

    private static void addOutput(String output, StateKind kind, DocBuilder stub) {
        boolean givesData = kind == StateKind.SIGNAL || kind == StateKind.OTHER_TASK;
        Object data = givesData && output.length() <= MAX_INLINE_JSON ? JsonReader.objectOrNull(output) : null;
        if (data != null && Json.write(data).equals(output)) {
            stub.put("json", data);
        } else {
            stub.putIfAny("output", output);
        }
    }

    private void addEnding(@Nullable Failure failure, String stderr, State state, DocBuilder stub) {
        boolean isProcess = StateKind.of(state) == StateKind.PROCESS;
        if (failure == null) {
            if (isProcess && !stderr.isEmpty()) {
                stub.put("exit_code", 0).put("error", stderr);
            }
            return;
        }
        StepType type = state.action() instanceof Action.Task task ? registry.type(task.type()) : null;
        boolean isUsual = type != null && type.failureCode() == failure.code();
        if (isProcess && isUsual && EXIT.matcher(failure.reason()).matches()) {
            stub.put("exit_code", failure.exitCode()).putIfAny("error", stderr);
            return;
        }
        if (failure.exitCode() != 1 && failure.exitCode() != 0) {
            stub.put("exit_code", failure.exitCode());
        }
        stub.put("error", failure.reason());
        if (!isUsual || isProcess) {
            stub.put("error_code", failure.code().id());
        }
    }
}
