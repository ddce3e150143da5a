package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Config;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.Pack;
import dev.awf.internal.loading.load.Loader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One version of a buffer in its project. It is read and validated once, when that is first needed. */
final class Analysis {
    private final Project project;
    private final Path file;
    private final boolean untitled;
    private final Source source;
    private final Loader unconfigured;
    private @Nullable Loader loader;
    private @Nullable CodedException configError;
    private @Nullable Draft draft;
    private Loader.@Nullable Survey survey;
    private @Nullable List<Mention> mentions;

    Analysis(Buffer buffer, Project project, Map<Path, String> unsaved) {
        this.project = project;
        untitled = buffer.file() == null;
        // An untitled buffer finds its files as if it were saved among the project's workflows.
        file = Objects.requireNonNullElse(
                buffer.file(), project.dirs().project().resolve("workflows/(untitled).yaml"));
        source = new Source(project.dirs().display(file), buffer.text());
        Map<Path, String> texts = new HashMap<>(unsaved);
        texts.put(file, buffer.text());
        unconfigured = project.loader(texts);
    }

    Project project() {
        return project;
    }

    Vocabulary vocabulary() {
        return project.vocabulary();
    }

    Directories dirs() {
        return unconfigured.catalog().dirs();
    }

    Path file() {
        return file;
    }

    Source source() {
        return source;
    }

    Range range(Syntax part) {
        return new Range(source, part.start(), part.end());
    }

    /**
     * Whether the buffer is meant as a workflow: it lies directly in a folder of workflows, or else it has
     * {@code states} and is not one of the other files that a project keeps.
     */
    boolean isWorkflow() {
        if (!untitled && !Catalog.isPath(file.toString())) {
            return false;
        }
        if (!untitled
                && dirs().workflowTiers().stream()
                        .anyMatch(tier -> tier.folder().equals(file.getParent()))) {
            return true;
        }
        Path awf = dirs().project();
        Syntax states = draft().root().get("states");
        return Stream.of(
                                awf.resolve("tests"),
                                awf.resolve("templates"),
                                unconfigured.storage().resolve("templates"))
                        .noneMatch(file::startsWith)
                && states != null
                && (untitled || file.startsWith(awf) || states.get("initial") != null);
    }

    /** Whether the buffer is a YAML file of the project's {@code .awf} folder. */
    boolean isProjectYaml() {
        return !untitled && Catalog.isPath(file.toString()) && file.startsWith(dirs().project());
    }

    Origin origin() {
        String name = String.valueOf(file.getFileName()).replaceFirst("\\.ya?ml$", "");
        Path folder = file.getParent();
        Path pack = folder != null && folder.endsWith("workflows") ? folder.getParent() : null;
        return pack != null && Files.isRegularFile(pack.resolve(Pack.MANIFEST))
                ? new Origin(pack.getFileName() + "/" + name, file, String.valueOf(pack.getFileName()))
                : new Origin(name, file, "");
    }

    /** With the project's configuration, unless that is broken. */
    Loader loader() {
        if (loader == null) {
            try {
                loader = unconfigured.with(
                        Config.load(dirs(), null, unconfigured.catalog().yaml()));
            } catch (CodedException e) {
                configError = e;
                loader = unconfigured;
            }
        }
        return loader;
    }

    @Nullable
    CodedException configError() {
        Loader unused = loader();
        return configError;
    }

    Draft draft() {
        if (draft == null) {
            draft = new Draft(source.text(), vocabulary());
        }
        return draft;
    }

    Loader.Survey survey() {
        if (survey == null) {
            survey = loader().survey(origin());
        }
        return survey;
    }

    /** The same buffer with another text. */
    Analysis withText(String text) {
        return new Analysis(new Buffer("", untitled ? null : file, text), project, dirs().unsaved());
    }

    /** The text of another file, as its buffer has it if it is open; empty if it cannot be read. */
    String textOf(Path other) {
        try {
            return dirs().read(other).text();
        } catch (CodedException unreadable) {
            return "";
        }
    }

    /** The other files that the project can run by name. */
    List<Analysis> otherWorkflows() {
        List<Analysis> others = new ArrayList<>();
        for (Catalog.Entry entry : loader().catalog().list(brokenPack -> {})) {
            Path other = entry.origin().file();
            if (other != null && !other.equals(file)) {
                others.add(new Analysis(new Buffer("", other, textOf(other)), project, dirs().unsaved()));
            }
        }
        return others;
    }

    /** The state or input that is named at the cursor; null if none is. */
    @Nullable
    Mention mentionAt(int offset) {
        return mentions().stream()
                .filter(mention -> mention.range().contains(offset))
                .findFirst()
                .orElse(null);
    }

    private List<Mention> mentions() {
        if (mentions == null) {
            mentions = Mention.all(this);
        }
        return mentions;
    }

    /** Every place in the buffer that names the same state or input. */
    List<Mention> mentionsOf(Mention named) {
        return mentions().stream()
                .filter(each -> each.kind() == named.kind() && each.name().equals(named.name()))
                .toList();
    }

    /** Where a state or an input is declared; null if it is not. */
    Syntax.@Nullable Scalar declarationOf(Mention.Kind kind, String name) {
        if (kind == Mention.Kind.STATE) {
            Draft.DeclaredState state = draft().state(name);
            return state == null ? null : state.name();
        }
        Draft.DeclaredInput input = draft().input(name);
        return input == null ? null : input.name();
    }
}
