package dev.awf.testkit

import dev.awf.AwfException
import dev.awf.OpenWait
import dev.awf.RunInfo
import dev.awf.RunStatus
import dev.awf.StepInfo
import dev.awf.dsl.valueType
import dev.awf.internal.tooling.stub.StateNames
import dev.awf.internal.tooling.stub.Stubbing
import dev.awf.internal.tooling.stub.VisitNames
import dev.awf.internal.tooling.stub.Visits
import dev.awf.workflow.ValueType
import java.time.Duration

/** How a test's run went. Each `assert` throws an [AssertionError] that tells the whole run. */
@Suppress("TooManyFunctions") // One for each thing that a test asserts.
public class TestRun internal constructor(
    private val info: RunInfo,
    private val visits: Visits,
    private val names: StateNames,
    private val stubbing: Stubbing,
) {
    /** The top-level states in the order of their visits, with the terminal. */
    public val path: List<String> = visits.route

    /** The time that was skipped. */
    public val skipped: Duration = stubbing.skipped()
    public val status: RunStatus get() = info.status()

    /** Every visit, those inside loops, parallels and calls too. */
    public val steps: List<StepInfo> = info.steps()

    /** The states that ran as compensation or under `finally`, in order, in called workflows too. */
    public val cleanUp: List<String> get() = steps.filter { CLEAN_UP.containsMatchIn(it.path()) }.map { it.name() }

    /** What it was left waiting for, such as a signal that has no stub and no timeout. */
    public val waits: List<OpenWait> get() = info.waits()

    public val result: String? get() = info.result().orElse(null)

    public val error: AwfException? get() = info.error().orElse(null)

    /** The result of a run that completed. */
    public fun <T : Any> result(type: Class<T>): T = info.result(type)

    public fun <T> result(type: ValueType<T>): T = info.result(type)

    public inline fun <reified T> resultAs(): T = result(valueType<T>())

    /**
     * For each attempt at a state, its command, prompt or operation with the values in place; else empty text. Those
     * inside a map are in the order of its items.
     */
    public fun requests(state: String): List<String> {
        names.checkVisit(state)
        return stubbing.requests(state).map { it.text }
    }

    /** The states visited directly inside an item such as `each[2]`, or inside a group or a call, in order. */
    public fun pathIn(outer: String): List<String> {
        names.check(outer)
        return steps.filter { VisitNames.encloses(outer, it.path()) }.map { it.name() }
    }

    public fun assertCompleted(): TestRun = expect(status == RunStatus.COMPLETED, "to complete")

    /** With a [code] such as `EXECUTION.COMMAND.TIMEOUT`, for that reason. */
    @JvmOverloads
    public fun assertFailed(code: String? = null): TestRun = expect(
        status == RunStatus.FAILED && (code == null || error?.code() == code),
        "to fail" + code?.let { " with $it" }.orEmpty(),
    )

    /** It was left waiting, in this state among others. */
    public fun assertWaiting(state: String): TestRun {
        names.checkVisit(state)
        return expect(waits.any { VisitNames.names(state, it.path()) }, "to wait in '$state'")
    }

    /** [cleanUp] is exactly this. */
    public fun assertCleanUp(vararg states: String): TestRun =
        expect(cleanUp == states.asList(), "to clean up with ${states.asList()}, not $cleanUp")

    /** [path] is exactly this. */
    public fun assertPath(vararg states: String): TestRun =
        expect(path == states.asList(), "to go ${states.joinToString(" -> ")}")

    /** [pathIn] is exactly this. */
    public fun assertPathIn(outer: String, vararg states: String): TestRun {
        val went = pathIn(outer)
        return expect(went == states.asList(), "to visit ${states.asList()} in '$outer', not $went")
    }

    /** A state, at any depth, was visited so many times. `each[2]/test` counts only the visits in that item. */
    public fun assertVisits(state: String, times: Int): TestRun {
        names.checkVisit(state)
        val counted = visits.count(state)
        return expect(counted == times, "to visit '$state' $times time(s), not $counted")
    }

    private fun expect(holds: Boolean, expectation: String): TestRun {
        if (!holds) throw AssertionError("expected the run $expectation, but $this", error)
        return this
    }

    override fun toString(): String {
        val ending = if (status == RunStatus.WAITING) "waits in ${waits.joinToString()}" else status.name.lowercase()
        return "it went ${path.joinToString(" -> ")} and $ending" + error?.let { ": ${it.message}" }.orEmpty()
    }
}

private val CLEAN_UP = Regex("""(^|/)@(finally|undo\[\d+])/[^/]+$""")
