package dev.awf.internal.runtime.events

import dev.awf.internal.base.value.Doc
import dev.awf.internal.journal.Event
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.time.Instant

private fun event(kind: Event.Kind, path: String, vararg data: Pair<String, Any>) = Event(kind, Instant.EPOCH, path, Doc(mapOf(*data)))

private fun item(path: String, status: String = "failed") = listOf(
    event(Event.Kind.ITEM_STARTED, path, "item" to "of $path"),
    ended(path, status),
)

private fun ended(path: String, status: String) = event(Event.Kind.ITEM_FAILED, path, "status" to status, "error" to mapOf("message" to "why"))

private fun failed(events: List<Event>) = FailedItems().apply { events.forEach(::accept) }.list()

class FailedItemsTest : FunSpec({
    test("failed items are listed in item order, without the cancelled ones") {
        failed(item("each[10]") + item("each[2]") + item("each[3]", "cancelled")) shouldBe
            listOf("each[2]", "each[10]").map { FailedItems.Item(it, "of $it", "why", "") }
    }

    test("a retry takes back the items inside its visit, and no others") {
        val events = listOf("g/each[0]", "g@2/each[0]", "g#2/each[0]", "go[0]").flatMap { item(it) }
        failed(events + event(Event.Kind.STEP_RETRYING, "g")).map { it.path } shouldBe listOf("g#2/each[0]", "go[0]")
    }

    test("a resume takes back what it forgets or reopens, and an item that fails again keeps its text") {
        val resumed = event(Event.Kind.RUN_RESUMED, "", "forget" to listOf("later"), "reopen" to listOf("each", "each[0]"))
        val events = item("each[0]") + item("later[0]") + resumed
        failed(events) shouldBe emptyList()
        failed(events + ended("each[0]", "failed")).map { it.item } shouldBe listOf("of each[0]")
    }
})
