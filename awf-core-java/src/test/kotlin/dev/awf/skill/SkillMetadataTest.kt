package dev.awf.skill

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain

class SkillMetadataTest : FunSpec({
    context("description and body") {
        withData(
            mapOf(
                "BOM, NUL and CRLF" to Triple("\uFEFF---\r\ndescription: d\u0000\r\n---\r\na\r\nb\r\n", "d", "a\nb"),
                "blank lines first, a rule in the body" to Triple("\n \n---\ndescription: d\n---\na\n---\nb", "d", "a\n---\nb"),
                "JSON with a blank line in it" to Triple("{\"metadata\": {}\n\n, \"description\": \"d\"}\n\nb", "d", "b"),
                "a body that starts with a brace" to Triple("{{x}}\n\nb", "", "{{x}}\n\nb"),
                "unclosed" to Triple("---\ndescription: d\n", "", "---\ndescription: d"),
                "a block scalar" to Triple("---\ndescription: >\n  a\n  b\n---\n", "a b", ""),
                "an unquoted colon" to Triple("---\ndescription: Use when: x\n  or y\nname: n\n---\nb", "Use when: x or y", "b"),
                "a custom tag" to Triple("---\ndescription: !!python/object x\n---\nb", "!!python/object x", "b"),
                "a bad escape" to Triple("---\nx: \"\\UFFFFFFFF\"\ndescription: d\n---\nb", "d", "b"),
                "an alias of itself" to Triple("---\nx: &a [*a]\ndescription: d\n---\nb", "d", "b"),
                "endless nesting" to Triple("---\nx: ${"[".repeat(3000)}\ndescription: d\n---\nb", "d", "b"),
            ),
        ) { (text, description, body) ->
            SkillMetadata.parse(text).description() shouldBe description
            SkillMetadata.bodyOf(text) shouldBe body
        }
    }

    test("fields") {
        val read = SkillMetadata.parse(
            "---\nmetadata: {version: 1.10, a: {b: [c]}}\nallowed-tools: Read, Bash(git log:*, x) Grep\ntags: a, b c\nuser-invocable: false\nmodel: m\n---\n",
        )
        read.version() shouldBe "1.10"
        read.metadata()["a"] shouldBe mapOf("b" to listOf("c"))
        read.allowedTools() shouldBe listOf("Read", "Bash(git log:*, x)", "Grep")
        read.tags() shouldBe listOf("a", "b c")
        read.isUserInvocable shouldBe false
        read.extras() shouldBe mapOf("model" to "m")
    }

    context("strict rules, in the folder a-b") {
        withData(
            "name: a-b\ndescription: d" to "",
            "name: other\nlocale: fr\ndescription: d" to "",
            "name: other\ndescription: d" to "not that of the folder",
            "name: a--b\ndescription: d" to "single hyphens",
            "name: a-b" to "'description' is missing",
            "name: a-b\ndescription: a: b" to "not valid YAML",
            "name: a-b\ndescription: ${"x".repeat(1025)}" to "more than 1024",
        ) { (front, expected) ->
            val said = SkillMetadata.parse("---\n$front\n---\n").violations("a-b").joinToString()
            if (expected.isEmpty()) said shouldBe "" else said shouldContain expected
        }
    }
})
