package dev.awf.internal.steps.sandbox

import dev.awf.internal.base.git.GitPaths
import java.io.ByteArrayOutputStream
import java.io.IOException

/** What the proxy sends on is one request, for the host that was checked. */
fun fuzzProxyRequest(text: String) {
    val input = text.byteInputStream()
    val body = ByteArrayOutputStream()
    val request = try {
        ProxyRequest.read(input).apply { if (!isTunnel) copyBody(input, body) }
    } catch (_: IOException) {
        return
    }
    val sent = (request.forwarded(true, null) + body.toByteArray()).inputStream()
    val again = ProxyRequest.read(sent).apply { copyBody(sent, ByteArrayOutputStream()) }
    check(again.authority() == request.authority() && again.target == request.target) { "$request is sent on as $again" }
    check(again.headers.count { it.startsWith("host:", ignoreCase = true) } == 1 && sent.available() == 0) { "more is sent than $again" }
}

/** An entry admits its own host and port, and no host that only begins or ends like it. */
fun fuzzHostRule(text: String) {
    val rule = HostRule.parse(text) ?: return
    fun admits(host: String, port: Int = maxOf(1, rule.port)) = HostRule.match(listOf(text), host, port) != HostRule.Match.NONE
    val host = if (rule.wildcard) "a${rule.name}" else rule.name
    check(admits(host) && admits(host, rule.port + 1) == (rule.port == 0)) { "$rule does not admit just its ports" }
    check(!admits("other" + rule.name.removePrefix(".")) && !admits("$host.${"x".repeat(text.length)}")) { "$rule admits another host" }
}

private fun quotedAsByGit(name: String) = name.encodeToByteArray().joinToString("", "\"", "\"") { byte ->
    when (val code = byte.toUByte().toInt()) {
        in 7..13 -> "\\" + "abtnvfr"[code - 7]
        '"'.code, '\\'.code -> "\\" + code.toChar()
        in 32..126 -> "${code.toChar()}"
        else -> "\\" + code.toString(8).padStart(3, '0')
    }
}

/** The text is a file's name, which survives git's quoting, and a step's `packed-refs` and `HEAD`, which yield only ids of objects. */
fun fuzzGitOutput(text: String) {
    check(GitPaths.unquote(quotedAsByGit(text)) == text) { "the name has changed" }
    check(GitPaths.firstFew(listOf(text)).none(Char::isISOControl)) { "a control character is shown" }
    val refs = GitRefs.unpack(text)
    check(refs.values.all(GitRefs::isObjectId) && GitRefs.unpack(GitRefs.pack(refs)) == refs) { "$refs is packed inexactly" }
    check(GitRefs.commitOf(text.substringAfterLast('\n'), refs).let { it.isEmpty() || GitRefs.isObjectId(it) })
}
