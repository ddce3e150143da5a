package com.example.notes

import dev.awf.testkit.Stub
import dev.awf.testkit.WorkflowTester
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldEndWith
import java.time.Duration

class ReleaseNotesTest : FunSpec({
    test("a poor draft is written again, with the feedback") {
        val run = WorkflowTester(releaseNotes)
            .stub("log", "a1b2c3 Fix the login")
            .stub("draft", Stub.failure("overloaded"), Stub.output("Stuff"), Stub.output("Login works again"))
            .stub("review", """{"score": 3, "feedback": "vague"}""", """{"score": 9, "feedback": ""}""")
            .run("tag" to "v1")

        run.assertCompleted().assertPath("log", "draft", "review", "draft", "review", "done")
        run.requests("draft").last() shouldEndWith "Feedback: vague"
        run.result shouldBe "Login works again"
        run.skipped shouldBe Duration.ofMinutes(1)
    }
})
