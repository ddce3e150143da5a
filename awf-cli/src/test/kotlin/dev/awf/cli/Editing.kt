package dev.awf.cli

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.source.Replacement
import dev.awf.internal.language.project.Directories
import dev.awf.internal.tooling.editor.Buffer
import dev.awf.internal.tooling.editor.Document
import dev.awf.internal.tooling.editor.Editor

const val EDITED = ".awf/workflows/w.yaml"

/** An editor on a project, with no protocol between. */
class Editing(val project: Project) {
    val editor = Editor(Editor.Host(Directories(project.dir, project.env), KamlParser, project.home.resolve("storage"), emptyList()) { error(it) })

    fun open(text: String, file: String = EDITED): Document {
        editor.put(Buffer(file, project.dir.resolve(file).normalize(), text))
        return checkNotNull(editor.document(file))
    }

    /** Asks at the `^` of a text. */
    fun <T> at(marked: String, question: Document.(offset: Int) -> T): T = open(marked.replace("^", "")).question(marked.indexOf('^'))
}

fun String.edited(edits: List<Replacement>) =
    edits.sortedByDescending { it.range.start }.fold(this) { text, edit -> text.replaceRange(edit.range.start, edit.range.end, edit.text) }
