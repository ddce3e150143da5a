package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.source.TextFiles;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.loading.validate.StaticContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files that a workflow names: called workflows, templates of states, prompts, scripts and schemas. */
record Links(Analysis analysis) {
    private static final List<String> FILE_KEYS = List.of("script_file", "prompt_file", "output_schema");

    /** The file that a value names; null if it names none that exists and is known before the run. */
    @Nullable
    Path target(Slot slot) {
        String text = slot.scalar().text().strip();
        if (slot.isKey() || text.isEmpty()) {
            return null;
        }
        try {
            if (slot.isInStateAt("workflow")) {
                return workflow(text);
            }
            if (slot.isInStateAt(Draft.USE_TEMPLATE.name())) {
                return firstFile(templateFolders().stream().map(folder -> TextFiles.resolve(folder, text + ".yaml")));
            }
            if (text.startsWith("@prompts/")) {
                return firstFile(analysis.dirs().promptTiers().stream()
                        .map(tier -> TextFiles.resolve(tier.folder(), text.substring("@prompts/".length()))));
            }
            return FILE_KEYS.stream().anyMatch(slot::isInStateAt) ? besideWorkflow(text) : null;
        } catch (CodedException | SyntaxException unknown) {
            return null;
        }
    }

    /** Each file that is named, with the first value that names it. */
    Map<Path, Slot> all() {
        Map<Path, Slot> all = new LinkedHashMap<>();
        for (Slot slot : analysis.draft().slots()) {
            Path target = target(slot);
            if (target != null) {
                all.putIfAbsent(target, slot);
            }
        }
        return all;
    }

    List<Path> templateFolders() {
        return List.of(
                analysis.dirs().project().resolve("templates"),
                analysis.loader().storage().resolve("templates"));
    }

    /** The inputs of the workflow that a state calls; none if that is unknown. */
    List<Draft.DeclaredInput> calleeInputs(Draft.DeclaredState state) {
        Path callee = calleeOf(state);
        return callee == null ? List.of() : Draft.inputsOf(TolerantYaml.read(analysis.textOf(callee)));
    }

    @Nullable
    Path calleeOf(Draft.DeclaredState state) {
        Syntax nested = state.keys().get("call_workflow");
        String name = (nested == null || nested.get("workflow") == null ? state.keys() : nested).text("workflow");
        return state.type().equals("call_workflow") && !name.isEmpty() ? workflow(name) : null;
    }

    /** The file of the workflow that a call by this name runs; null if there is none. */
    @Nullable
    Path workflow(String name) {
        try {
            return analysis.loader().catalog().find(name, analysis.origin()).file();
        } catch (CodedException missing) {
            return null;
        }
    }

    private @Nullable Path besideWorkflow(String text) {
        Template path = Template.parse(text, Position.startOf(new Source("", text)));
        if (!StaticContext.needsOnlyFolders(path)) {
            return null;
        }
        Directories dirs = analysis.dirs();
        String rendered = path.render(new StaticContext(new WorkflowFiles(dirs, analysis.origin()), Map.of()));
        return firstFile(Stream.of(dirs.path(dirs.folderOf(analysis.origin()), rendered)));
    }

    private @Nullable Path firstFile(Stream<Path> candidates) {
        return candidates
                .map(Path::normalize)
                .filter(file ->
                        Files.isRegularFile(file) || analysis.dirs().unsaved().containsKey(file))
                .findFirst()
                .orElse(null);
    }
}
