package dev.awf.cli.internal

/** Keeps text from steps and clients from driving the terminal. */
internal object Controls {
    private val SEQUENCE by lazy { Regex("\u001b\\[[0-?]*[ -/]*[@-~]|\u001b[]PX^_][^\u0007\u001b\n]*(\u0007|\u001b\\\\)?|\u001b[ -/]*[0-~]") }

    /** Without escape sequences, or control characters other than tab and line feed. */
    fun strip(text: String): String = if (text.none(::isControl)) text else text.replace(SEQUENCE, "").filterNot(::isControl)

    private fun isControl(char: Char) = char.isISOControl() && char != '\t' && char != '\n'
}
