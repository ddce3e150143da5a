package dev.awf.internal.steps.model

import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import dev.awf.provider.ModelCall
import dev.awf.provider.ModelException
import dev.awf.provider.ModelMessage
import java.lang.reflect.Proxy

private val IGNORING = Proxy.newProxyInstance(ModelCall::class.java.classLoader, arrayOf(ModelCall::class.java)) { _, _, _ -> null } as ModelCall

/** The text is the response of each API. Whatever is read from it as an answer can be sent back. */
fun fuzzModelStreams(text: String) {
    for (stream in listOf(ChatStream(IGNORING), MessagesStream(IGNORING))) {
        val answer = try {
            text.lines().all(stream::line)
            stream.conclusion()
        } catch (_: ModelException) {
            continue
        }
        JsonReader.read(Json.write(AnthropicMessages.turns(listOf(ModelMessage.user("Hi"), answer), true)))
    }
}

/** The answer after a model's thoughts is the same wherever the stream is cut. */
fun fuzzThinking(text: String) {
    val whole = Thinking().next(text)
    for (size in listOf(1, 3, 8)) {
        val thinking = Thinking()
        val pieced = text.chunked(size).joinToString("", transform = thinking::next)
        check(pieced == whole) { "in pieces of $size it is '$pieced', not '$whole'" }
    }
    try {
        check(text.endsWith(Thinking.answerIn(text))) { "the answer is not the end of the text" }
    } catch (e: ModelException) {
        check("think>" in text) { "refused as ${e.message}" }
    }
}
