package dev.awf.cli.faults

import dev.awf.cli.Project
import dev.awf.internal.base.value.Json
import kotlin.random.Random

/** What a run must log: each visit to a shell step under a tag of its own, and in what order. */
sealed interface Expected {
    val tags: List<String>

    /** How many signals it takes. */
    val signals: Int get() = 0

    /** The results of each visit to a map in it. */
    val mapResults: List<List<String>> get() = emptyList()

    data object Signal : Expected {
        override val tags = emptyList<String>()
        override val signals = 1
    }

    class Visit(tag: String) : Expected {
        override val tags = listOf(tag)
    }

    /** [results] are those of a map. */
    class Group(val parts: List<Expected>, val ordered: Boolean, results: List<String>? = null) : Expected {
        override val mapResults = parts.flatMap { it.mapResults } + listOfNotNull(results)
        override val tags = parts.flatMap { it.tags }
        override val signals = parts.sumOf { it.signals }
    }
}

/**
 * A random workflow of nested loops, parallels, maps, groups, calls and approvals, written into a project.
 *
 * @property key its concurrency key. With one, it also has timers, waits for signals, `finally`, and calls that fail and are undone
 */
class Plot(private val project: Project, val name: String, private val random: Random, val key: String? = null) {
    /** A state, and what one visit to it logs, given the tag of the call and the rounds around it. */
    private class Part(val name: String, val logs: (at: String) -> Expected)

    /** A state that has a compensation, and what that logs. */
    private class Undone(val part: Part, val undoing: (at: String) -> Expected)

    private var names = 0
    private var signalsAccepted = 0
    private val kinds = if (key == null) KINDS else KINDS + TIME_KINDS
    val expected: Expected

    /** What the run's result must be: the output of its first step, which a resume has to recall. */
    val result = "$name/s1"

    init {
        expected = Sheet(name, 0).logs(name)
    }

    /** Takes AWF's answer to a signal. Once it has accepted one, it must know every repeat of it, whatever fault came between. */
    fun noteSignal(number: Int, answer: String) {
        check(number >= signalsAccepted || answer == "duplicate") { "signal $number of $name was lost: its repeat is $answer" }
        signalsAccepted = maxOf(signalsAccepted, number + 1)
    }

    /** One workflow file. One that [fails] does so at its end, and has its steps undone. */
    private inner class Sheet(file: String, depth: Int, fails: Boolean = false) {
        private val states = linkedMapOf<String, MutableMap<String, Any>>()
        private val undone = if (fails) listOf(undoneStep(0), undoneMap()) else emptyList()
        private val parts = when {
            fails -> undone.map { it.part }
            depth == 0 -> listOf(step(0, mayFail = false)) + kinds.shuffled(random).map { part(it, depth, 0) }
            else -> listOf(step(0, mayFail = false), part(kinds.random(random), depth, 0))
        }
        private val last = if (key == null) emptyList() else List(if (fails) 2 else 1) { step(0, mayFail = false) }

        init {
            (parts.map { it.name } + "done").zipWithNext { from, to -> states.getValue(from)["on_success"] = to }
            states["done"] = mutableMapOf("type" to "terminal", if (fails) "status" to "failure" else "result" to "{{.states.${parts[0].name}.Output}}")
            val top = buildMap {
                put("name", file)
                put("inputs", listOf(mapOf("name" to "at", "default" to file)))
                put("states", states + ("initial" to parts[0].name))
                if (key != null) put("finally", last.map { it.name })
                if (key != null && depth == 0) put("concurrency", mapOf("key" to key))
            }
            project.file(".awf/workflows/$file.yaml", Json.write(top))
        }

        fun logs(at: String) = Expected.Group(parts.map { it.logs(at) } + undone.reversed().map { it.undoing(at) } + last.map { it.logs(at) }, ordered = true)

        private fun state(vararg keys: Pair<String, Any>) = "s${++names}".also { states[it] = mutableMapOf(*keys) }

        private fun at(loops: Int) = "{{.inputs.at}}" + (loops - 1 downTo 0).joinToString("") { "/{{.loop${".Parent".repeat(it)}.Index}}" }

        private fun some(depth: Int, loops: Int) = List(random.nextInt(2, 4)) {
            if (depth < MAX_DEPTH && random.nextInt(4) == 0) part(kinds.random(random), depth + 1, loops) else step(loops)
        }

        private fun part(kind: String, depth: Int, loops: Int): Part = when {
            kind == "approval" -> Part(state("type" to kind, "message" to "Go on?")) { Expected.Group(emptyList(), ordered = true) }

            kind == "timer" -> Part(state("type" to "wait", "for" to "${random.nextInt(20, 200)}ms")) { Expected.Group(emptyList(), ordered = true) }

            kind == "signal" -> Part(state("type" to "wait", "signal" to SIGNAL)) { Expected.Signal }

            depth > MAX_DEPTH -> step(loops)

            kind == "parallel" -> some(depth, loops).let { branches ->
                Part(state("type" to kind, "parallel" to branches.map { it.name }, "max_concurrent" to random.nextInt(3))) { at ->
                    Expected.Group(branches.map { it.logs(at) }, ordered = false)
                }
            }

            kind == "map" -> map(depth, loops)

            kind == "group" -> group(some(depth, loops), loops)

            kind == "call_workflow" || kind == "undone" -> call(depth, loops, fails = kind == "undone")

            else -> loop(kind, some(depth, loops + 1), rounds = random.nextInt(2, 4))
        }

        private fun call(depth: Int, loops: Int, fails: Boolean): Part {
            val file = "$name-${++names}"
            val callee = Sheet(file, depth + 1, fails)
            val state = state("type" to "call_workflow", "workflow" to file, "inputs" to mapOf("at" to at(loops)), "continue_on_error" to fails)
            return Part(state) { callee.logs(it) }
        }

        /** Each item is the time for which it pauses first. The first takes longest, so that they finish out of order. */
        private fun map(depth: Int, loops: Int): Part {
            val first = step(loops + 1, mayFail = false, pause = "sleep {{.loop.Item}}; ")
            val body = listOf(first) + if (depth == 0 && random.nextInt(3) == 0) listOf(map(MAX_DEPTH, loops + 1)) else some(depth + 1, loops + 1)
            val items = listOf("0.06", "0", "0.02").take(random.nextInt(2, 4))
            val state = state(
                "type" to "map",
                "items" to items,
                "body" to body.map { it.name },
                "max_concurrent" to random.nextInt(2, 4),
                "result" to "{{.states.${first.name}.Output | trimSpace}}",
            )
            return Part(state) { at ->
                val each = items.indices.map { item -> Expected.Group(body.map { it.logs("$at/$item") }, ordered = true) }
                Expected.Group(each, ordered = false, results = each.map { it.tags.first() })
            }
        }

        private fun undoneStep(loops: Int): Undone {
            val (done, undoing) = step(loops, mayFail = false) to step(loops)
            states.getValue(done.name)["compensate"] = undoing.name
            return Undone(done, undoing.logs)
        }

        /** Its items finish in any order, and so are undone in any. */
        private fun undoneMap(): Undone {
            val each = undoneStep(1)
            val items = listOf(0, 1)
            val result = "{{.states.${each.part.name}.Output | trimSpace}}"
            val state = state("type" to "map", "items" to items, "body" to listOf(each.part.name), "max_concurrent" to 2, "result" to result)
            val map = Part(state) { at -> items.map { each.part.logs("$at/$it") }.let { Expected.Group(it, ordered = false, it.flatMap(Expected::tags)) } }
            return Undone(map) { at -> Expected.Group(items.map { each.undoing("$at/$it") }, ordered = false) }
        }

        private fun group(body: List<Part>, loops: Int): Part {
            val closing = if (key == null) emptyList() else listOf(step(loops, mayFail = false))
            val state = state("type" to "group", "body" to body.map { it.name })
            if (closing.isNotEmpty()) states.getValue(state)["finally"] = closing.map { it.name }
            return Part(state) { at -> Expected.Group((body + closing).map { it.logs(at) }, ordered = true) }
        }

        private fun loop(kind: String, body: List<Part>, rounds: Int): Part {
            val bound = if (kind == "while") "break_when" to "loop.Index1 == $rounds" else "items" to List(rounds) { it }
            return Part(state("type" to kind, "body" to body.map { it.name }, bound)) { at ->
                Expected.Group((0 until rounds).flatMap { round -> body.map { it.logs("$at/$round") } }, ordered = true)
            }
        }

        private fun step(loops: Int, mayFail: Boolean = true, pause: String = ""): Part {
            val step = state("type" to "step")
            val tag = "${at(loops)}/$step"
            val keys = states.getValue(step)
            val ending = when (if (mayFail) random.nextInt(8) else -1) {
                0 -> "seq 5000"

                // Enough to go to a file.
                1 -> "exit 1".also { keys["continue_on_error"] = true }

                2 -> ":".also { keys["post_hook"] = mapOf("command" to "sleep 0.01; $HANG_IF_ORPHANED") }

                3, 4 -> "sleep 0.01; $HANG_IF_ORPHANED"

                else -> HANG_IF_ORPHANED
            }
            // A limit on file size that a test has put on AWF is not for its steps.
            keys["command"] = "ulimit -Sf unlimited; echo \"$tag\" >> log; echo \"$tag\"; $pause$ending"
            return Part(step) { Expected.Visit("$it/$step") }
        }
    }

    companion object {
        const val SIGNAL = "go"
        private const val MAX_DEPTH = 2
        private val TIME_KINDS = listOf("timer", "signal", "signal", "undone")
        private val KINDS = listOf("for_each", "while", "parallel", "map", "group", "call_workflow", "approval")

        /** A step that outlives AWF stays, with the project's folder among its arguments, until the next owner ends it. */
        private const val HANG_IF_ORPHANED = "[ ! -e killed ] || tail -f \"\$PWD/log\" >/dev/null"
    }
}
