package dev.awf.testkit

import dev.awf.Awf
import dev.awf.StartOptions
import dev.awf.dsl.valueType
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.value.Values
import dev.awf.internal.facade.Facades
import dev.awf.internal.journal.history.History
import dev.awf.internal.runtime.request.RunRequest
import dev.awf.internal.steps.agent.CallRecording
import dev.awf.internal.tooling.stub.StateNames
import dev.awf.internal.tooling.stub.StubScript
import dev.awf.internal.tooling.stub.Stubbing
import dev.awf.internal.tooling.stub.Unstubbed
import dev.awf.internal.tooling.stub.Visits
import dev.awf.provider.ModelProvider
import dev.awf.step.Operation
import dev.awf.workflow.ValueType
import dev.awf.workflow.Workflow
import java.nio.file.Path
import java.util.function.BiFunction

/**
 * Runs a workflow in memory for a test, with any framework. States that are not stubbed really run, except agents,
 * which fail the test. Timers, timeouts, waits between retries and the time that stubs take are skipped. The stub of a
 * wait for a signal is its data; with none, the wait times out or leaves the run waiting.
 *
 * ```
 * WorkflowTester(release).stub("build", Stub.failure("flaky"), Stub.output("ok")).run().assertPath("build", "done")
 * ```
 */
@Suppress("TooManyFunctions") // One for each thing that a test sets up.
public class WorkflowTester private constructor(private val name: String, private val awf: Awf.Builder) {
    private val stubs = LinkedHashMap<String, StubScript>()
    private val providers = HashSet<String>()
    private var recording: CallRecording? = null

    public constructor(workflow: Workflow) : this(workflow.name(), Awf.builder().workflow(workflow))

    /** For a name or the path of a YAML file, as `awf run` takes them. */
    public constructor(workflow: String) : this(workflow, Awf.builder())

    /**
     * Stands in for a state of any type, here or in a called workflow. `outer/inner` means only that within `outer`,
     * and `each[2]/inner` only that in one item. Each attempt takes the next stub, and the last one repeats; each item
     * of a map starts from the first. Hooks, retry, timeout and routes still apply.
     */
    public fun stub(state: String, first: Stub, vararg more: Stub): WorkflowTester =
        inOrder(state, listOf(first) + more)

    /** As the other [stub], with a [Stub.output] for each text. */
    public fun stub(state: String, output: String, vararg more: String): WorkflowTester =
        inOrder(state, (listOf(output) + more).map(Stub::output))

    private fun inOrder(state: String, each: List<Stub>) = apply {
        stubs[state] = StubScript.inOrder(each.map(Facades::behind))
    }

    /**
     * Stands in for a state inside a map or a `for_each`. [answer] is given the nearest item, and the number of this
     * attempt for that item, from 1. It may be called on several threads at once.
     */
    public fun <T> stubByItem(state: String, itemType: ValueType<T>, answer: BiFunction<T, Int, Stub>): WorkflowTester =
        apply {
            stubs[state] =
                StubScript.byItem { item, attempt -> Facades.behind(answer.apply(itemType.read(item, state), attempt)) }
        }

    public fun <T : Any> stubByItem(
        state: String,
        itemType: Class<T>,
        answer: BiFunction<T, Int, Stub>,
    ): WorkflowTester = stubByItem(state, ValueType.of(itemType), answer)

    public inline fun <reified T> stubByItem(state: String, noinline answer: (T, Int) -> Stub): WorkflowTester =
        stubByItem(state, valueType<T>(), answer)

    /** Answers the agents that have no stub from a file that `awf run --record` has written. */
    public fun replay(recording: Path): WorkflowTester = apply {
        this.recording = try {
            CallRecording.of(recording, null)
        } catch (e: CodedException) {
            throw IllegalArgumentException(e.message, e)
        }
    }

    /** Registers a workflow that is called by its name. */
    public fun workflow(workflow: Workflow): WorkflowTester = apply { awf.workflow(workflow) }

    public fun operation(operation: Operation): WorkflowTester = apply { awf.operation(operation) }

    /** An agent with no stub really calls this provider, if all of its fallbacks are given here too. */
    public fun provider(provider: ModelProvider): WorkflowTester = apply {
        awf.provider(provider)
        providers += provider.name()
    }

    public fun workingDirectory(folder: Path): WorkflowTester = apply { awf.workingDirectory(folder) }

    public fun env(name: String, value: String): WorkflowTester = apply { awf.env(name, value) }

    @JvmSynthetic
    public fun run(first: Pair<String, Any?>, vararg more: Pair<String, Any?>): TestRun = run(mapOf(first) + more)

    /** Runs until it ends, or waits with no deadline. It can be called again, and each time the stubs start afresh. */
    @JvmOverloads
    public fun run(inputs: Map<String, Any?> = emptyMap()): TestRun {
        val stubbing = Stubbing(stubs.toMap(), Unstubbed.RunsMost(recording, providers.toSet()))
        Facades.behind(awf).apply { allowUnknownOperations() }.services(stubbing::over)
        return awf.build().use { instance ->
            val service = Facades.behind(instance)
            val loader = service.loader()
            val names = lazy { StateNames(loader, loader.load(loader.catalog.find(name)).require()) }
            if (instance.validate(name).none { it.isError }) stubs.keys.forEach(names.value::checkWork)
            val options = StartOptions.defaults()
            Facades.behind(options).add { it.waiting(RunRequest.Waiting.NOT_AT_ALL) }
            val info = instance.start(name, inputs, options).await()
            stubbing.misses().firstOrNull()?.let {
                throw AssertionError("the run reached the agent '${it.state}', which has no stub")
            }
            TestRun(info, Visits.of(History.read(service.runs().journal, info.id())), names.value, stubbing)
        }
    }
}

private fun <T> ValueType<T>.read(item: Any, state: String): T = try {
    fromText(Values.text(item))
} catch (e: IllegalArgumentException) {
    throw IllegalArgumentException("the stub of '$state' takes items of another type: ${e.message}", e)
}
