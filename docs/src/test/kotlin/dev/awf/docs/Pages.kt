package dev.awf.docs

import java.nio.file.Path
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.readText

val README: Path = Path.of("../README.md")

val HOW_TO_PAGES = Path.of("how-to").listDirectoryEntries("*.md").sorted()

/** The pages that a [Reader] follows from top to bottom. */
val FOLLOWED_PAGES = HOW_TO_PAGES

val PAGES = Path.of("").listDirectoryEntries("*.md").sorted() + HOW_TO_PAGES + listOf(README)

/** A fenced block. It is about the [file] with whose name and a colon the paragraph before it ends. */
class Block(val language: String, val text: String, val file: String?)

fun Path.blocks(): List<Block> = Regex("(?s)(?:`([^`\\s]+)`:\n\n)?```(\\w+)\n(.*?)```").findAll(readText())
    .map { it.destructured.let { (file, language, text) -> Block(language, text, file.ifEmpty { null }) } }.toList()

fun Path.blocks(language: String): List<String> = blocks().filter { it.language == language }.map { it.text }
