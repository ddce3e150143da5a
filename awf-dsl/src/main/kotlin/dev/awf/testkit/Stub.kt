package dev.awf.testkit

import dev.awf.dsl.valueType
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.base.value.Values
import dev.awf.internal.facade.Facade
import dev.awf.internal.steps.code.JsonBinding
import dev.awf.internal.tooling.stub.StubResult
import java.time.Duration
import kotlin.time.toJavaDuration

/** What one attempt at a state does in a test, in place of its work. */
public class Stub private constructor(private val script: StubResult) : Facade<StubResult>(script) {
    /** It takes so long, on the test's clock. Past the state's timeout, it times out. */
    public fun taking(time: Duration): Stub = Stub(script.taking(time))

    @JvmSynthetic
    public fun taking(time: kotlin.time.Duration): Stub = taking(time.toJavaDuration())

    public companion object {
        /** Succeeds with this text: a command's output, an agent's answer, or a code step's, signal's or map's JSON. */
        @JvmStatic
        public fun output(text: String): Stub = Stub(StubResult.success(text, text))

        /** Succeeds with an object, such as a Java record, which Jackson writes as JSON. */
        @JvmStatic
        public fun json(value: Any): Stub = output(Values.text(JsonBinding.toData(value)))

        /** Succeeds with a value that kotlinx.serialization writes as JSON. */
        public inline fun <reified T> value(value: T): Stub =
            if (value is String) output(value) else ofJson(valueType<T>().toJson(value))

        @PublishedApi
        internal fun ofJson(json: String): Stub =
            Stub(StubResult.success(JsonReader.read(json) as? String ?: json, json))

        @JvmStatic
        @JvmOverloads
        public fun failure(message: String, exitCode: Int = 1): Stub {
            require(exitCode != 0) { "a failure's exit code is not 0" }
            return Stub(StubResult.failure(message, exitCode))
        }
    }
}
