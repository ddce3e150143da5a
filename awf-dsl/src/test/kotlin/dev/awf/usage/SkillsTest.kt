package dev.awf.usage

import dev.awf.dsl.awaitBody
import dev.awf.dsl.awaitPrompt
import dev.awf.dsl.awaitScan
import dev.awf.skill.SkillCatalog
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain

class SkillsTest : FunSpec({
    test("a catalog is scanned and read from a coroutine") {
        val skill = SkillCatalog.builder().inMemory("own", mapOf("s" to "Body")).awaitScan().get("s")
        skill.awaitBody() shouldBe "Body"
        skill.awaitPrompt("more") shouldContain "Body\n\nmore"
    }
})
