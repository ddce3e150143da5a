package dev.awf.internal.journal.history

import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.harness.done
import dev.awf.internal.harness.harness
import dev.awf.internal.harness.inOrder
import dev.awf.internal.harness.step
import dev.awf.internal.harness.workflow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe

private val guarded = workflow {
    input("other", String::class.java).optional()
    input("pin", Int::class.javaObjectType).secret().defaultValue(1234)
    input("word", String::class.java).secret().optional()
    inOrder(step("a"), done())
}

class SecretSourceTest : FunSpec({
    context("a run stores where a secret came from, in place of its value") {
        withData(
            mapOf(
                "the default" to Triple("pin", null, SecretSource.DEFAULT),
                "a value over the default" to Triple("pin", 987654, SecretSource.GIVEN),
                "a value where there is no default" to Triple("word", "open-sesame", SecretSource.GIVEN),
            ),
        ) { (name, value, source) ->
            val history = harness { run(guarded, mapOf(name to value)) }.history()
            SecretSource.of(history, name) shouldBe source
            history.inputs()[name] shouldBe source.name.lowercase()
            (name in history.withheldInputs()) shouldBe true
        }
    }

    test("a secret that the caller chose over a configured one is stored as typed") {
        harness {
            val inputs = RunInputs(mapOf("word" to "open-sesame"), listOf("word"), listOf("word"))
            val first = OpeningEvents.started("r", model(guarded), inputs, EventCodec(journal.spool("r", Secrets())), emptySet(), "", "")
            SecretSource.of(History().apply { apply(first) }, "word") shouldBe SecretSource.TYPED
        }
    }

    test("a resume needs what the caller chose, and what was given unless the configuration has it") {
        SecretSource.entries.filter { it.isNeeded(true) } shouldBe listOf(SecretSource.TYPED)
        SecretSource.entries.filter { it.isNeeded(false) } shouldBe listOf(SecretSource.GIVEN, SecretSource.TYPED)
    }
})
