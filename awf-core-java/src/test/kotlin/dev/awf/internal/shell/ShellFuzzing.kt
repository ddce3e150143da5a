package dev.awf.internal.shell

import dev.awf.internal.fuzz.unlessRefused
import dev.awf.internal.source.Problems
import dev.awf.internal.template
import dev.awf.internal.template.Piece

private const val VALUE = "8675309"

/** Each `@` of the command stands for a value, which must reach the shell only as a variable. Nothing is run. */
fun fuzzShellScanner(command: String) {
    if (VALUE in command.replace("\u0000", "")) return
    for (kind in listOf(Piece.Kind.VALUE, Piece.Kind.ESCAPED)) {
        val pieces = command.split('@').flatMap { listOf(Piece(kind, VALUE), Piece(Piece.Kind.CODE, it)) }.drop(1)
        val shell = unlessRefused(command) { ShellText.of(pieces, kind == Piece.Kind.VALUE) } ?: continue
        check(VALUE !in shell.text && Script.VALUE !in shell.text) { "a value or its mark is in ${shell.text}" }
        check('@' in command || shell.text == command.replace("\u0000", "")) { "a command without values has changed" }
        check(shell.text.count { it == '\n' } == command.count { it == '\n' }) { "the line numbers have changed in ${shell.text}" }
    }
    val written = command.replace("@", "{{.inputs.x}}")
    unlessRefused(written) { UnsafeValues("it", Problems()).inCommand(template(written)) }
}
