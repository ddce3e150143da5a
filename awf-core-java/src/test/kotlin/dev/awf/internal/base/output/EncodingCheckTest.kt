package dev.awf.internal.base.output

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import java.nio.charset.Charset

private fun isInvalid(vararg chunks: ByteArray, charset: Charset = Charsets.UTF_8) = EncodingCheck(charset).run {
    // A pipe's buffer is longer than its chunk, and holds old bytes behind it.
    chunks.forEach { next(it + ByteArray(16) { -1 }, it.size) }
    foundInvalid(false)
}

class EncodingCheckTest : FunSpec({
    test("one invalid byte is found wherever it is among ASCII") {
        for (size in listOf(1, 7, 8, 9, 4096, 4107)) {
            val ascii = "a".repeat(size).toByteArray()
            isInvalid(ascii) shouldBe false
            ascii.indices.filterNot { at -> isInvalid(ascii.copyOf().also { it[at] = -1 }) }.shouldBeEmpty()
        }
    }

    test("a character may span two chunks, but ASCII does not finish it") {
        val (first, second) = "é".toByteArray().map { byteArrayOf(it) }
        isInvalid(first, second) shouldBe false
        isInvalid(first, "plain text".toByteArray(), second) shouldBe true
    }

    test("bytes of ASCII need not be valid in another encoding") {
        isInvalid("odd".toByteArray(), charset = Charsets.UTF_16LE) shouldBe true
    }
})
