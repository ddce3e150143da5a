package dev.awf.cli.internal.context

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.language.project.Config
import dev.awf.internal.language.project.Directories
import dev.awf.internal.language.project.PromptFiles

/** What `key=value` means; null if it is not of that form. */
internal fun inputOf(text: String, dirs: Directories): Pair<String, Any>? {
    val name = text.substringBefore('=', "").trim().ifEmpty { return null }
    return name to PromptFiles(dirs).expand(text.substringAfter('=').trim())
}

/** The inputs from `--input-file` and, over them, those from `--input`. */
internal fun givenInputs(files: List<String>, flags: List<String>, dirs: Directories): Map<String, Any> {
    val explicit = LinkedHashMap<String, Any>()
    files.forEach { explicit += Config.inputFile(dirs, it, KamlParser) }
    for ((index, flag) in flags.withIndex()) {
        // The flag is not quoted back: it may be a secret whose name was forgotten.
        val message = "--input number ${index + 1} is not of the form KEY=VALUE"
        val (name, value) = inputOf(flag, dirs)
            ?: throw CodedException(ErrorCode.INVALID_FORMAT, message, "write it as --input name=value")
        explicit[name] = value
    }
    return explicit
}
