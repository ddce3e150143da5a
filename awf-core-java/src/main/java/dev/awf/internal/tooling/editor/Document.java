package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.source.Source;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers an editor's questions about one version of a buffer. An offset counts chars of its {@link #source}. Of a
 * buffer that is not a workflow, only {@link #diagnostics} says anything.
 */
public final class Document {
    private final Analysis analysis;

    Document(Analysis analysis) {
        this.analysis = analysis;
    }

    public Source source() {
        return analysis.source();
    }

    public List<Diagnostic> diagnostics() {
        return new Diagnostics(analysis).all();
    }

    public List<Completion> completions(int offset) {
        return analysis.isWorkflow() ? new Completer(analysis, offset).all() : List.of();
    }

    public @Nullable Hover hover(int offset) {
        return analysis.isWorkflow() ? Hover.at(analysis, offset) : null;
    }

    public List<OutlineEntry> outline() {
        return analysis.isWorkflow() ? OutlineEntry.of(analysis) : List.of();
    }

    /** Where the state, input, workflow or file at the cursor is; null if there is none. */
    public @Nullable Location definition(int offset) {
        if (!analysis.isWorkflow()) {
            return null;
        }
        Mention mention = analysis.mentionAt(offset);
        if (mention != null) {
            Syntax.Scalar declared = analysis.declarationOf(mention.kind(), mention.name());
            return declared == null ? null : new Location(null, analysis.range(declared));
        }
        Slot slot = analysis.draft().slotAt(offset);
        if (slot != null && slot.isKey()) {
            return calleeInput(slot);
        }
        Path target = slot == null ? null : new Links(analysis).target(slot);
        return target == null ? null : Location.startOf(target);
    }

    private @Nullable Location calleeInput(Slot key) {
        Draft.DeclaredState state = key.state();
        Path callee = state != null && key.isInStateAt("inputs") ? new Links(analysis).calleeOf(state) : null;
        if (callee == null) {
            return null;
        }
        Source source = new Source(callee.toString(), analysis.textOf(callee));
        return Draft.inputsOf(TolerantYaml.read(source.text())).stream()
                .map(Draft.DeclaredInput::name)
                .filter(name -> name.text().equals(key.scalar().text()))
                .map(name -> new Location(callee, new Range(source, name.start(), name.end())))
                .findFirst()
                .orElse(null);
    }

    /** The uses of a state or an input in the buffer, or of a workflow or a file in all the project's workflows. */
    public List<Location> references(int offset, boolean withDeclaration) {
        return analysis.isWorkflow() ? new References(analysis).at(offset, withDeclaration) : List.of();
    }

    /**
     * The name that a rename here would change.
     *
     * @throws CodedException if nothing here can be renamed
     */
    public Range renamable(int offset) {
        return Rename.subject(requireWorkflow(), offset).range();
    }

    /**
     * Renames the state or input at the cursor.
     *
     * @throws CodedException if there is none, or the name is invalid or taken
     */
    public Rename rename(int offset, String name) {
        return Rename.of(requireWorkflow(), offset, name);
    }

    private Analysis requireWorkflow() {
        if (!analysis.isWorkflow()) {
            throw new CodedException(ErrorCode.INVALID_VALUE, analysis.source().name() + " is not a workflow");
        }
        return analysis;
    }
}
