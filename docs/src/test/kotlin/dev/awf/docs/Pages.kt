package dev.awf.docs

import java.nio.file.Path
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.name
import kotlin.io.path.readText

val README: Path = Path.of("../README.md")

val HOW_TO_PAGES = Path.of("how-to").listDirectoryEntries("*.md").sorted()

/** The pages that a [Reader] follows in an empty folder. The one on Spring is followed by a test in its sample. */
val FOLLOWED_PAGES = listOf("getting-started.md", "concepts.md", "workflow-tests.md").map(Path::of) + HOW_TO_PAGES.filter { it.name != "embed-in-spring.md" }

val PAGES = Path.of("").listDirectoryEntries("*.md").sorted() + HOW_TO_PAGES + listOf(README)

/** A fenced block. It is about the [file] with whose name and a colon the paragraph before it ends. */
class Block(val language: String, val text: String, val file: String?)

fun Path.blocks(): List<Block> = Regex("(?s)(?:`([^`\\s]+)`:\n\n)?```(\\w+)\n(.*?)```").findAll(readText())
    .map { it.destructured.let { (file, language, text) -> Block(language, text, file.ifEmpty { null }) } }.toList()

fun Path.blocks(language: String): List<String> = blocks().filter { it.language == language }.map { it.text }
