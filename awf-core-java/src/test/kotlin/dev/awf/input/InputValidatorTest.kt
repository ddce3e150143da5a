package dev.awf.input

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith
import kotlin.io.path.writeText

class InputValidatorTest : FunSpec({
    val folder = tempdir().toPath().also { it.resolve("SCAN.TIFF").writeText("") }
    fun row(input: Input.Builder, given: Any?, expected: Any?) = Triple(input, given, expected)
    fun text() = Input.builder("x", InputType.STRING)
    fun integer() = Input.builder("x", InputType.INTEGER)
    fun boolean() = Input.builder("x", InputType.BOOLEAN)
    fun check(input: Input.Builder, value: Any?) = InputValidator.validate(listOf(input.build()), mapOf("x" to value), folder)

    context("converts") {
        withData(
            nameFn = { "${it.second} to ${it.third}" },
            row(integer(), "+007", 7L),
            row(integer(), 3.14, 3L),
            row(integer().min(1).max(1), 1, 1L),
            row(boolean(), "Yes", true),
            row(boolean(), 0, false),
            row(text(), 42, "42"),
            row(text(), mapOf("b" to 1, "a" to listOf(true)), """{"a":[true],"b":1}"""),
            row(text().required(true).defaultValue("slow"), null, "slow"),
            row(text().pattern("a").fileExists(true), null, null),
            row(text().fileExists(true).fileExtensions(listOf(".tiff")), "SCAN.TIFF", "SCAN.TIFF"),
            row(text().min(100).fileExists(true), "", ""),
        ) { (input, given, seen) -> check(input, given)["x"] shouldBe seen }
    }

    context("refuses") {
        withData(
            nameFn = { "${it.third}" },
            row(text().required(true), null, "required but not provided"),
            row(text().required(true), "", "required but empty"),
            row(integer(), "2.5", "cannot convert \"2.5\" to integer"),
            row(integer(), "9223372036854775808", "cannot convert \"9223372036854775808\" to integer"),
            row(boolean(), "t", "cannot convert \"t\" to boolean"),
            row(integer().min(1), 0, "value 0 is below minimum 1"),
            row(integer().max(10).defaultValue(15), null, "value 15 exceeds maximum 10"),
            row(text().pattern("m|km"), "miles", "value \"miles\" does not match pattern \"m|km\""),
            row(text().pattern("a").secret(true), "pin", "value \"***\" does not match pattern \"a\""),
            row(text().allowedValues(listOf("dev", "prod")), "Dev", "value \"Dev\" not in allowed values [dev, prod]"),
            row(text().fileExists(true), "a.yaml", "file does not exist: a.yaml"),
            row(text().fileExtensions(listOf(".a")), "v1.2/b", "file \"v1.2/b\" has no extension, allowed: [.a]"),
            row(text().fileExtensions(listOf(".a")), "b.c", "file extension \".c\" not in allowed extensions [.a]"),
        ) { (input, given, message) ->
            shouldThrow<InputValidationException> { check(input, given) }.message shouldBe "input validation failed: inputs.x: $message"
        }
    }

    test("reports all errors, in order of declaration") {
        val inputs = listOf(text().pattern("a").allowedValues(listOf("a")).build(), Input.builder("n", InputType.INTEGER).build())
        val refusal = shouldThrow<InputValidationException> { InputValidator.validate(inputs, mapOf("n" to "?", "x" to "b")) }
        refusal.errors().map { "${it.input}:${it.rule}" } shouldBe listOf("x:pattern", "x:enum", "n:type")
        refusal.message shouldStartWith "input validation failed: 3 errors:\n  - inputs.x: "
    }

    test("a rule that can never hold is refused when it is set") {
        shouldThrow<IllegalArgumentException> { integer().min(2).max(1) }
        shouldThrow<IllegalArgumentException> { text().pattern("(") }
    }
})
