package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.YamlParser;
import dev.awf.internal.language.project.Directories;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The buffers that an editor has open, and the projects that they lie in. For one thread at a time. */
public final class Editor implements AutoCloseable {
    /**
     * What the process supplies.
     *
     * @param dirs its working directory is the project of a buffer that has no other
     * @param classPath jars for every project, beside its own
     * @param warnings is told of a jar that cannot be loaded
     */
    public record Host(
            Directories dirs, YamlParser yaml, Path storage, List<String> classPath, Consumer<String> warnings) {}

    private final Host host;
    private final Map<String, Buffer> buffers = new LinkedHashMap<>();
    private final Map<String, Document> documents = new HashMap<>();
    private final Map<Path, Project> projects = new HashMap<>();
    private List<Path> folders = List.of();
    private Permissions permissions = Permissions.NONE;

    public Editor(Host host) {
        this.host = host;
    }

    /** Sets the folders that the editor has open, which stand in for a project where a file has none. */
    public void folders(List<Path> open) {
        folders = List.copyOf(open);
        refresh();
    }

    public void permit(Permissions given) {
        if (!given.equals(permissions)) {
            permissions = given;
            close();
        }
    }

    /** Opens a buffer, or replaces its text. */
    public void put(Buffer buffer) {
        buffers.put(buffer.id(), buffer);
        refresh();
    }

    public void remove(String id) {
        buffers.remove(id);
        refresh();
    }

    /** Forgets what has been read from files. */
    public void refresh() {
        documents.clear();
    }

    public List<Buffer> buffers() {
        return List.copyOf(buffers.values());
    }

    /** The buffer as it is now; null if it is not open. */
    public @Nullable Document document(String id) {
        Buffer buffer = buffers.get(id);
        return buffer == null ? null : documents.computeIfAbsent(id, absent -> document(buffer));
    }

    private Document document(Buffer buffer) {
        Map<Path, String> unsaved = new HashMap<>();
        for (Buffer open : buffers.values()) {
            if (open.file() != null) {
                unsaved.put(open.file(), open.text());
            }
        }
        Project project = projects.computeIfAbsent(
                rootOf(buffer.file()), root -> new Project(host.dirs().startedIn(root), host, permissions));
        return new Document(new Analysis(buffer, project, unsaved));
    }

    private Path rootOf(@Nullable Path file) {
        if (file == null) {
            return folders.isEmpty() ? host.dirs().workingDir() : folders.get(0);
        }
        Path root = Project.rootOf(file);
        return root != null
                ? root
                : folders.stream()
                        .filter(file::startsWith)
                        .findFirst()
                        .orElse(Objects.requireNonNullElse(file.getParent(), file));
    }

    /** Ends the plugins that have been started. The next question sets its project up afresh. */
    @Override
    public void close() {
        projects.values().forEach(Project::close);
        projects.clear();
        refresh();
    }
}
