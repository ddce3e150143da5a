package dev.awf.internal.skill.install;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.error.Suggestions;
import dev.awf.internal.project.Places;
import dev.awf.internal.skill.SkillEntry;
import dev.awf.internal.skill.Tiers;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stores skills, and tells other tools of them. One target's failure stops no other. */
public final class Installer {
    private static final Pattern USABLE = Pattern.compile("(?!.*\\.\\.)\\w[\\w.+-]{0,99}");
    private static final int HASH_CHARS = 12;

    /**
     * How to install.
     *
     * @param targets none for those that are detected
     * @param method null for each target's own
     * @param version empty for the skill's own
     */
    public record Options(
            List<String> targets,
            boolean all,
            @Nullable Method method,
            String version,
            boolean force,
            boolean dryRun) {}

    /** What became of a target. */
    public enum Verdict {
        INSTALLED,
        SKIPPED,
        REMOVED,
        FAILED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * What was done for one target.
     *
     * @param detail why it failed, or what is left for the user to do
     */
    public record Step(String target, Verdict verdict, Method method, String path, String detail) {}

    /** What was done for one skill. */
    public record Report(String skill, String version, List<Step> steps, List<String> warnings) {
        public boolean failed() {
            return steps.stream().anyMatch(step -> step.verdict() == Verdict.FAILED);
        }

        public Map<String, @Nullable Object> toJson() {
            List<Map<String, @Nullable Object>> targets = steps.stream()
                    .map(step -> new DocBuilder()
                            .put("target", step.target())
                            .put("status", step.verdict().label())
                            .put("method", step.method().label())
                            .putIfAny("path", step.path())
                            .putIfAny("detail", step.detail())
                            .build())
                    .toList();
            return new DocBuilder()
                    .put("skill", skill)
                    .put("version", version)
                    .put("targets", targets)
                    .putIfAny("warnings", warnings)
                    .build();
        }
    }

    private final Places places;
    private final Store store;
    private final Map<String, Target> targets = new LinkedHashMap<>();

    /** Those in {@code more} replace the standard targets of the same names. */
    public Installer(Places places, List<Target> more) {
        this.places = places;
        store = new Store(Tiers.store(places));
        Stream.concat(Target.standard(places).stream(), more.stream())
                .forEach(target -> targets.put(target.name(), target));
    }

    public List<Target> targets() {
        return List.copyOf(targets.values());
    }

    public Map<String, Installed> installed() {
        return store.read();
    }

    public Report install(SkillEntry skill, Options options) {
        Map<Target, Method> chosen = new LinkedHashMap<>();
        List<Target> wanted = options.targets().isEmpty() || options.all()
                ? targets().stream()
                        .filter(target -> options.all() || target.detected())
                        .toList()
                : options.targets().stream().map(this::target).toList();
        wanted.forEach(target -> chosen.put(target, Objects.requireNonNullElse(options.method(), target.method())));
        return options.dryRun()
                ? install(skill.name(), skill, chosen, options)
                : store.locked(() -> install(skill.name(), skill, chosen, options));
    }

    /** Installs a skill again from where it came, wherever it is installed and by the same methods. */
    public Report update(String name) {
        return store.locked(() -> {
            Installed installed = require(name);
            SkillEntry skill = installed.source().isEmpty()
                    ? new Tiers(places).builtIn().scan().find(name)
                    : SkillEntry.at(Path.of(installed.source()));
            if (skill == null) {
                throw new CodedException(
                        ErrorCode.MISSING_SKILL,
                        "the source of the skill '" + name + "' is gone"
                                + (installed.source().isEmpty() ? "" : ": " + installed.source()),
                        "install it from where it is now");
            }
            Map<Target, Method> chosen = new LinkedHashMap<>();
            installed.targets().forEach((target, placed) -> {
                if (targets.containsKey(target)) { // Another program's target is that program's to update.
                    chosen.put(target(target), placed.method());
                }
            });
            boolean unchanged = Bundle.of(skill, warning -> {})
                    .hash()
                    .equals(installed.hashes().get(installed.version()));
            return install(
                    name,
                    skill,
                    chosen,
                    new Options(List.of(), false, null, unchanged ? installed.version() : "", false, false));
        });
    }

    /** A skill that cannot be updated is reported as a failure of its {@code store}, and stops no other. */
    public List<Report> updateAll() {
        List<Report> reports = new ArrayList<>();
        installed().forEach((name, installed) -> {
            try {
                reports.add(update(name));
            } catch (CodedException e) {
                reports.add(new Report(
                        name, installed.version(), List.of(failure("store", Method.COPY, "", e)), List.of()));
            }
        });
        return reports;
    }

    /** With nothing in {@code from}, from every target that has it. */
    public Report uninstall(String name, List<String> from, boolean purge) {
        from.forEach(this::target);
        return store.locked(() -> {
            Installed installed = require(name);
            List<Step> steps = new ArrayList<>();
            List<String> warnings = new ArrayList<>();
            for (String target :
                    new LinkedHashSet<>(from.isEmpty() ? installed.targets().keySet() : from)) {
                Step step = remove(name, target, installed.targets().get(target), warnings::add);
                steps.add(step);
                if (step.verdict() == Verdict.REMOVED) {
                    installed = installed.with(target, null);
                    store.record(name, installed);
                }
            }
            if (purge && installed.targets().isEmpty()) {
                store.purge(name, installed, warnings::add);
            } else if (purge) {
                warnings.add("'" + name + "' stays in the store, since it is still installed for "
                        + String.join(", ", installed.targets().keySet()));
            }
            return new Report(name, installed.version(), steps, warnings);
        });
    }

    private Step remove(String skill, String name, Installed.@Nullable Placed placed, Consumer<String> warn) {
        if (placed == null) {
            return new Step(name, Verdict.SKIPPED, target(name).method(), "", "it is not installed there");
        }
        Target target = targets.getOrDefault(name, new Target(name, false, placed.method(), null, null));
        try {
            new Placement(store, skill, target, placed, warn).remove();
            return new Step(
                    name,
                    Verdict.REMOVED,
                    placed.method(),
                    placed.path(),
                    placed.method() == Method.MANUAL ? "take out the rule that you pasted" : "");
        } catch (IOException | CodedException e) {
            return failure(name, placed.method(), placed.path(), e);
        }
    }

    private Report install(String name, SkillEntry skill, Map<Target, Method> chosen, Options options) {
        requireUsable("name", name);
        List<String> warnings = new ArrayList<>();
        Bundle bundle = Bundle.of(skill, warnings::add);
        String hash = bundle.hash();
        Installed before = store.read().getOrDefault(name, Installed.NOTHING);
        String version = version(skill, hash, options);
        store.put(name, version, bundle, before, options, warnings::add);
        Map<String, String> hashes = new TreeMap<>(before.hashes());
        hashes.put(version, hash);
        String now = Times.withMillis(Instant.now());
        Installed installed = new Installed(version, now, source(name, skill, before), hashes, before.targets());
        record(name, installed, options);
        Placement.Release release = new Placement.Release(
                version,
                bundle,
                hash,
                MarkerBlock.rule(
                        name, skill.front().description(), store.current(name).resolve(SkillEntry.FILE_NAME)));
        List<Step> steps = new ArrayList<>();
        for (Map.Entry<Target, Method> choice : chosen.entrySet()) {
            Target target = choice.getKey();
            Step step = place(
                    new Placement(store, name, target, installed.targets().get(target.name()), warnings::add),
                    release,
                    choice.getValue(),
                    options);
            steps.add(step);
            if (step.verdict() == Verdict.INSTALLED) {
                installed = installed.with(
                        target.name(), new Installed.Placed(step.method(), step.path(), version, hash, now));
                record(name, installed, options);
            }
        }
        return new Report(name, version, steps, warnings);
    }

    private static Step place(Placement placement, Placement.Release release, Method method, Options options) {
        String target = placement.target().name();
        String path = "";
        try {
            path = Objects.toString(placement.target().path(method, placement.skill()), "");
            boolean changed = placement.install(release, method, options);
            boolean copied = method == Method.SYMLINK && !options.dryRun() && !Files.isSymbolicLink(Path.of(path));
            return new Step(
                    target,
                    changed ? Verdict.INSTALLED : Verdict.SKIPPED,
                    copied ? Method.COPY : method,
                    path,
                    method == Method.MANUAL ? "paste this into its rules:\n" + release.rule() : "");
        } catch (IOException | CodedException e) {
            return failure(target, method, path, e);
        }
    }

    private static Step failure(String target, Method method, String path, Exception cause) {
        CodedException why =
                cause instanceof IOException io ? CodedException.writing(path, io) : (CodedException) cause;
        return new Step(
                target,
                Verdict.FAILED,
                method,
                path,
                why.getMessage() + (why.hint().isEmpty() ? "" : " (" + why.hint() + ")"));
    }

    private void record(String name, Installed installed, Options options) {
        if (!options.dryRun()) {
            store.record(name, installed);
        }
    }

    /** A skill that was found in the store, or where the store put it, still has its first source. */
    private String source(String name, SkillEntry skill, Installed before) {
        String folder = Objects.toString(skill.directory(), "");
        boolean own = folder.equals(store.current(name).toString())
                || (!folder.isEmpty()
                        && before.targets().values().stream()
                                .anyMatch(placed -> placed.path().equals(folder)));
        return own ? before.source() : folder;
    }

    private static String version(SkillEntry skill, String hash, Options options) {
        if (!options.version().isEmpty()) {
            requireUsable("version", options.version());
            return options.version();
        }
        return isUsable(skill.front().version()) ? skill.front().version() : "0.0.0-" + hash.substring(0, HASH_CHARS);
    }

    private static boolean isUsable(String text) {
        return USABLE.matcher(text).matches() && !text.equalsIgnoreCase(Store.CURRENT);
    }

    private static void requireUsable(String what, String text) {
        if (!isUsable(text)) {
            throw new CodedException(
                    ErrorCode.SKILL_INVALID,
                    "a skill cannot be installed under the " + what + " '" + text + "'",
                    "use letters, digits and . _ + -, and not the word 'current'");
        }
    }

    private Installed require(String name) {
        Map<String, Installed> all = store.read();
        Installed installed = all.get(name);
        if (installed == null) {
            throw new CodedException(
                    ErrorCode.MISSING_SKILL,
                    "the skill '" + name + "' is not installed",
                    Suggestions.nearestOrAll(name, all.keySet()));
        }
        return installed;
    }

    private Target target(String name) {
        Target target = targets.get(name);
        if (target == null) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    "there is no target '" + name + "'",
                    Suggestions.nearestOrAll(name, targets.keySet()));
        }
        return target;
    }
}
