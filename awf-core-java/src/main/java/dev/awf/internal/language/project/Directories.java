package dev.awf.internal.language.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.source.TextFiles;
import dev.awf.internal.language.model.Origin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * AWF's folders, as they follow from a working directory and an environment.
 *
 * @param projectDir where AWF was started, which for the steps of a run in a worktree is not where they work
 * @param unsaved an editor's texts by absolute path, which {@link #read} gives in place of those files
 */
public record Directories(
        Path workingDir, Map<String, String> environment, Path projectDir, Map<Path, String> unsaved) {
    public Directories(Path workingDir, Map<String, String> environment, Path projectDir) {
        this(workingDir, environment, projectDir, Map.of());
    }

    public Directories(Path workingDir, Map<String, String> environment) {
        this(workingDir, environment, workingDir);
    }

    /** The same project with another working directory, such as a worktree. */
    public Directories workingIn(Path directory) {
        Map<String, String> there = new HashMap<>(environment);
        there.put("PWD", directory.toString());
        return new Directories(directory, there, projectDir, unsaved);
    }

    /** The project in another directory. */
    public Directories startedIn(Path directory) {
        return new Directories(directory, workingIn(directory).environment, directory, unsaved);
    }

    public Directories withUnsaved(Map<Path, String> texts) {
        return new Directories(workingDir, environment, projectDir, texts);
    }

    public Directories without(Set<String> variables) {
        Map<String, String> rest = new HashMap<>(environment);
        rest.keySet().removeAll(variables);
        return new Directories(workingDir, rest, projectDir, unsaved);
    }

    /** A folder to search, and its label in listings. */
    public record Tier(String source, Path folder) {}

    public static Directories ofProcess() {
        return new Directories(Path.of("").toAbsolutePath(), System.getenv());
    }

    public Path home() {
        return variable("HOME", Path.of(System.getProperty("user.home")));
    }

    public Path project() {
        return projectDir.resolve(".awf");
    }

    public Path config() {
        return variable("AWF_CONFIG_HOME", xdg("XDG_CONFIG_HOME", ".config"));
    }

    public Path data() {
        return xdg("XDG_DATA_HOME", ".local/share");
    }

    public Path cache() {
        return xdg("XDG_CACHE_HOME", ".cache");
    }

    /** Where runs are stored, unless {@code flag} says otherwise. */
    public Path storage(@Nullable String flag) {
        return flag != null ? path(flag) : variable("AWF_STORAGE", data());
    }

    public List<Tier> workflowTiers() {
        return tiers("AWF_WORKFLOWS_PATH", "workflows");
    }

    public List<Tier> promptTiers() {
        return tiers("AWF_PROMPTS_PATH", "prompts");
    }

    public List<Path> packFolders() {
        return List.of(project().resolve("workflow-packs"), data().resolve("workflow-packs"));
    }

    public List<Path> pluginFolders() {
        return environment.getOrDefault("AWF_PLUGINS_PATH", "").isEmpty()
                ? List.of(project().resolve("plugins"), data().resolve("plugins"))
                : List.of(variable("AWF_PLUGINS_PATH", projectDir));
    }

    /** A path as a user typed it: absolute, {@code ~/…}, or from the working directory. */
    public Path path(String text) {
        return path(workingDir, text);
    }

    public Path path(Path base, String text) {
        return text.equals("~") || text.startsWith("~/")
                ? TextFiles.resolve(home(), "." + text.substring(1)).normalize()
                : TextFiles.resolve(base, text);
    }

    /** A file's name in messages: its path from the working directory if it lies there. */
    public String display(Path file) {
        Path normal = file.normalize();
        return (normal.startsWith(workingDir) ? workingDir.relativize(normal) : normal).toString();
    }

    /** Where a workflow's relative paths start: beside its file or, if it has none, in the working directory. */
    public Path folderOf(Origin origin) {
        Path file = origin.file();
        return file == null ? projectDir : requireNonNull(file.getParent());
    }

    public Source read(Path file) {
        String text = unsaved.isEmpty() ? null : unsaved.get(file.normalize());
        if (text == null) {
            return TextFiles.read(file, display(file));
        }
        // It must pass as a file would, but keeps any byte-order mark, which counts in the editor's offsets.
        return new Source(TextFiles.decode(text.getBytes(UTF_8), display(file)).name(), text);
    }

    private List<Tier> tiers(String variable, String name) {
        List<Tier> tiers = new ArrayList<>();
        if (!environment.getOrDefault(variable, "").isEmpty()) {
            tiers.add(new Tier("env", variable(variable, workingDir)));
        }
        tiers.add(new Tier("local", project().resolve(name)));
        tiers.add(new Tier("global", config().resolve(name)));
        return tiers;
    }

    private Path xdg(String variable, String inHome) {
        return variable(variable, home().resolve(inHome)).resolve("awf");
    }

    private Path variable(String name, Path fallback) {
        String value = environment.getOrDefault(name, "");
        return value.isEmpty() ? fallback : TextFiles.resolve(projectDir, value).normalize();
    }
}
