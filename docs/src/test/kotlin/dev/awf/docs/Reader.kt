package dev.awf.docs

import dev.awf.cli.Project
import dev.awf.cli.Ran
import io.kotest.assertions.nondeterministic.eventually
import io.kotest.assertions.withClue
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldContainOnlyOnce
import java.net.ServerSocket
import java.nio.file.Path
import kotlin.io.path.readText
import kotlin.time.Duration.Companion.minutes

private val PLAIN_AWF = Regex("""awf( +([\w@%+=:,./-]+|'[^']*'|"[^"$`\\]*"))*""")
private val WORD = Regex("""'([^']*)'|"([^"]*)"|(\S+)""")
private val EXIT_COMMENT = Regex(" +# exits (\\d+).*")

/**
 * Does in a project what a page tells its reader to do.
 *
 * - A block after a paragraph that ends with a file's name and a colon is saved as that file. A `diff` block edits it.
 * - In a `console` block, each command after `$ ` is run. It must exit with 0, or as its comment `# exits N` says, and
 *   print each line below it, in any order. There, `…` stands for any text.
 * - A command that ends in `&` runs until `kill $!` or `kill -9 $!`. The command after it is repeated until it passes.
 */
class Reader(private val project: Project) : AutoCloseable {
    var beforeKill: suspend () -> Unit = {}
    var afterKill: () -> Unit = {}

    private val port = ServerSocket(0).use { it.localPort }
    private var background: Process? = null
    private var starting = false

    init {
        project.file("../home/bin/awf", "#!/bin/sh\nexec ${project.command.joinToString(" ") { "'$it'" }} \"$@\"\n")
    }

    suspend fun follow(page: Path) = page.blocks().forEach { block ->
        when {
            block.language == "console" -> block.text.replace("2511", "$port").split(Regex("(?m)^\\$ ")).drop(1).forEach { type(it) }
            block.file == null -> Unit
            block.language == "diff" -> edit(block.file, block.text)
            else -> save(block.file, block.text)
        }
    }

    private fun save(file: String, text: String) {
        project.file(file, text)
        if (text.startsWith("name: ")) project.awf("validate", "--strict", file).exits(0)
    }

    private fun edit(file: String, diff: String) {
        val (old, new) = listOf("+", "-").map { other -> diff.trimEnd().lines().filterNot { it.startsWith(other) }.joinToString("\n") { it.drop(1) } }
        project.file(file, project.dir.resolve(file).readText().apply { shouldContainOnlyOnce(old) }.replace(old, new))
    }

    private suspend fun type(exchange: String) {
        val lines = exchange.replace(Regex(" *\\\\\n *"), " ").trim().lines()
        val command = lines[0].replace(EXIT_COMMENT, "")
        val code = EXIT_COMMENT.find(lines[0])?.groupValues?.get(1)?.toInt() ?: 0
        when {
            command.endsWith(" &") -> background = shell("exec ${command.removeSuffix(" &")}")
            command.startsWith("kill ") -> kill(command)
            command.startsWith("export ") -> project.env[command.removePrefix("export ").substringBefore('=')] = valueOf(command)
            starting -> eventually(1.minutes) { expect(command, code, lines.drop(1)) }
            else -> expect(command, code, lines.drop(1))
        }
        starting = command.endsWith(" &")
    }

    private fun valueOf(export: String) = project.sh("value=${export.substringAfter('=')}; printf %s \"\$value\"")

    private suspend fun kill(command: String) {
        val process = checkNotNull(background)
        beforeKill()
        withClue("the command in the background still runs") { process.isAlive shouldBe true }
        project.sh(command.replace("$!", "${process.pid()}"))
        process.waitFor()
        afterKill()
    }

    private fun expect(command: String, code: Int, lines: List<String>) = withClue("$ $command") {
        val printed = run(command).exits(code).run { out + err }.replace(Regex(" +"), " ")
        for (line in lines) printed shouldContain Regex(line.trim().replace(Regex(" +"), " ").split("…").joinToString(".*", transform = Regex::escape))
    }

    /** A command of AWF's that needs nothing of a shell runs in this JVM, which is faster. */
    private fun run(command: String): Ran = if (PLAIN_AWF.matches(command)) {
        project.awf(*WORD.findAll(command).drop(1).map { word -> word.groupValues.drop(1).joinToString("") }.toList().toTypedArray())
    } else {
        shell(command).run { inputReader().readText().let { Ran(waitFor(), it, "") } }
    }

    private fun shell(command: String) = ProcessBuilder("/bin/sh", "-c", command).directory(project.dir.toFile()).redirectErrorStream(true)
        .apply { environment().apply { clear() }.putAll(project.env) }.start().apply { outputStream.close() }

    override fun close() {
        background?.run { descendants().toList() + toHandle() }?.forEach { it.destroyForcibly() }
    }
}
