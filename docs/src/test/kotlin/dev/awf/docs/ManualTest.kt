package dev.awf.docs

import dev.awf.cli.needsToRun
import dev.awf.cli.orSkip
import dev.awf.cli.project
import dev.awf.cli.withServices
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Path
import kotlin.io.path.exists
import kotlin.io.path.readLines
import kotlin.io.path.readText

/** An example with one of these is only validated. */
private val BEYOND_THE_MOCKS =
    listOf("https://", "mcp_servers:", "skill", "role:", "output_format: json", "output_schema", "openai_compatible", "backend: desktop")

/** The workflows that no [Reader] runs, by their page and first line. */
private val EXAMPLES = PAGES.filter { it != README }.flatMap { page ->
    page.blocks().filter { it.language == "yaml" && (it.file == null || page !in FOLLOWED_PAGES) }.map { "$page: ${it.text.lines()[0]}" to it.text }
}.toMap()

class ManualTest : FunSpec({
    context("each YAML example is valid, and runs unless it needs the network") {
        withData(EXAMPLES) { text ->
            project().withServices {
                file("example.yaml", text)
                file("site/.keep")
                awf("validate", "--strict", "example.yaml").exits(0)
                needsToRun(text).orSkip()
                if ("git " in text) sh("git init -q; git -c user.name=awf -c user.email=awf@example.com commit -q --allow-empty -m first")
                if (BEYOND_THE_MOCKS.none { it in text }) awf("run", "example.yaml").exits(if ("type: approval" in text) 75 else 0)
            }
        }
    }

    context("each Kotlin or Java example is cut from code that is compiled and run") {
        fun String.code() = filterNot(Char::isWhitespace)
        val sources = listOf("src", "../samples").flatMap { File(it).walk().filter { file -> file.extension in listOf("kt", "java") } }
            .map { it.readText().code() }
        withData(PAGES.flatMap { it.blocks("kotlin") + it.blocks("java") }.withIndex().associate { (i, text) -> "$i: ${text.lines()[0]}" to text }) { text ->
            withClue(text) { sources.any { text.code() in it } shouldBe true }
        }
    }

    test("the index lists every page") {
        val index = Path.of("README.md")
        (PAGES - setOf(index, README)).filterNot { "]($it)" in index.readText() }.shouldBeEmpty()
    }

    test("links lead somewhere") {
        PAGES.flatMap { page ->
            Regex("]\\(([^)#:]*)(?:#([^)]*))?\\)").findAll(page.readText()).filterNot { link ->
                val (file, anchor) = link.destructured
                val target = if (file.isEmpty()) page else page.resolveSibling(file)
                target.exists() && (anchor.isEmpty() || anchor in target.readLines().map(::anchorOf))
            }.map { "$page: ${it.value}" }
        }.shouldBeEmpty()
    }
})

private fun anchorOf(line: String) = line.takeIf { it.startsWith("#") }?.trimStart('#', ' ')?.lowercase()?.replace(Regex("[^\\w -]"), "")?.replace(' ', '-')
