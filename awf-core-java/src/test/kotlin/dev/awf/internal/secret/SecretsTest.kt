package dev.awf.internal.secret

import dev.awf.internal.error.CodedException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import io.kotest.property.Arb
import io.kotest.property.PropTestConfig
import io.kotest.property.arbitrary.element
import io.kotest.property.arbitrary.int
import io.kotest.property.arbitrary.list
import io.kotest.property.arbitrary.map
import io.kotest.property.checkAll

class SecretsTest : FunSpec({
    fun secrets() = Secrets().apply {
        addByName(mapOf("deploy_token" to "plum-pudding", "TOKEN_SHORT" to "abc", "PLAIN" to "visible"))
        withhold("pin", "47\"11")
        withhold("long", "plum-pudding-pie")
    }
    val texts = Arb.list(Arb.element("plum-", "pudding", "-pie", "47", "\"", "\\", "11", "\uFDD0", "\uFDD1", " "), 0..20)
        .map { it.joinToString("") }

    test("masks the longest first, and a short value only if it is declared secret") {
        secrets().mask("plum-pudding-pie plum-pudding abc visible 47\"11 47\\\"11") shouldBe "*** *** abc visible *** ***"
    }

    test("each line of a secret is masked, and sealed, however the lines are joined") {
        val secrets = Secrets().apply {
            withholdAll("key", "line-one\r\n  line-two\n-\n")
            add("first-row\nsecond-row")
        }
        val joined = "line-one line-two - first-row,second-row"
        secrets.mask(joined) shouldBe "*** *** - ***,***"
        secrets.seal(joined) shouldNotContain "line-"
        secrets.open(secrets.seal(joined)) shouldBe joined
    }

    test("a stream is masked as the whole would be, wherever it is cut") {
        checkAll(PropTestConfig(seed = 1), texts, Arb.int(1..9)) { text, size ->
            val stream = secrets().masking()
            text.chunked(size).joinToString("", transform = stream::next) + stream.last("") shouldBe secrets().mask(text)
        }
    }

    test("sealed text holds no withheld value, and opens to what it was") {
        checkAll(PropTestConfig(seed = 2), texts) { text ->
            val stored = secrets().seal(text)
            stored shouldNotContain "47\"11"
            secrets().open(stored) shouldBe text
        }
    }

    test("a secret that is put together from a withheld one does not get that one stored") {
        val secrets = secrets().apply { addComposed("http://h/plum-pudding-pie") }
        secrets.mask("http://h/plum-pudding-pie") shouldBe "***"
        secrets.seal("http://h/plum-pudding-pie") shouldBe "http://h/" + secrets.seal("plum-pudding-pie")
    }

    test("a reader without the secrets sees masks, and cannot open a withheld one") {
        val stored = secrets().seal("a plum-pudding b 47\"11")
        Secrets.show(stored) shouldBe "a *** b ***"
        Secrets.show(stored.substring(6)) shouldBe "*** b ***"
        shouldThrow<CodedException> { Secrets().open(stored) }.message shouldContain "'pin'"
    }
})
