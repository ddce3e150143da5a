package dev.awf.internal.fuzz

import com.google.re2j.PatternSyntaxException
import dev.awf.internal.DataScope
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.postgres.fuzzStatementText
import dev.awf.internal.base.secret.fuzzProxyLogin
import dev.awf.internal.base.secret.fuzzSecrets
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.Regex
import dev.awf.internal.base.value.SyntaxException
import dev.awf.internal.journal.history.fuzzStoredRun
import dev.awf.internal.journal.history.fuzzVisitPath
import dev.awf.internal.language.cron.Schedule
import dev.awf.internal.language.expr.Condition
import dev.awf.internal.language.expr.CountExpression
import dev.awf.internal.positionOf
import dev.awf.internal.runtime.trigger.fuzzWebhookHeaders
import dev.awf.internal.steps.agent.fuzzAgentClis
import dev.awf.internal.steps.agent.fuzzChatStream
import dev.awf.internal.steps.agent.fuzzQuotaNotice
import dev.awf.internal.steps.jsonpath.JsonPath
import dev.awf.internal.steps.model.fuzzThinking
import dev.awf.internal.steps.plugin.fuzzHandshake
import dev.awf.internal.steps.plugin.fuzzManifest
import dev.awf.internal.steps.sandbox.fuzzGitOutput
import dev.awf.internal.steps.sandbox.fuzzHostRule
import dev.awf.internal.steps.sandbox.fuzzProxyRequest
import dev.awf.internal.steps.shell.fuzzShellScanner
import dev.awf.internal.steps.skill.fuzzFrontmatter
import dev.awf.internal.steps.sql.fuzzSqlScanner
import dev.awf.internal.template
import dev.awf.internal.tooling.editor.fuzzBuffer
import dev.awf.internal.tooling.eval.fuzzCases
import java.time.Instant
import java.time.ZoneId

/**
 * The parsers that AWF has of its own. Each takes any text, and throws only if it has found a bug: an error that is not
 * meant for users, or a broken promise. None starts a process or opens a connection.
 */
enum class Target(val accept: (String) -> Unit) {
    TEMPLATE(::fuzzTemplate),
    EXPRESSION(::fuzzExpression),
    PATTERN(::fuzzPattern),
    SHELL(::fuzzShellScanner),
    FRONTMATTER(::fuzzFrontmatter),
    AGENT_CLI(::fuzzAgentClis),
    CHAT(::fuzzChatStream),
    CRON(::fuzzCron),
    SQL(::fuzzSqlScanner),
    JSONPATH(::fuzzJsonPath),
    TEST_FILE(::fuzzTestFile),
    CASES(::fuzzCases),
    POSTGRES_URL(::fuzzPostgresUrl),
    STATEMENT(::fuzzStatementText),
    PROXY_REQUEST(::fuzzProxyRequest),
    HOST_RULE(::fuzzHostRule),
    PROXY_LOGIN(::fuzzProxyLogin),
    SECRET(::fuzzSecrets),
    GIT_OUTPUT(::fuzzGitOutput),
    HANDSHAKE(::fuzzHandshake),
    MANIFEST(::fuzzManifest),
    QUOTA(::fuzzQuotaNotice),
    THINKING(::fuzzThinking),
    WEBHOOK(::fuzzWebhookHeaders),
    TRACE_HEADERS(::fuzzTraceHeaders),
    TIME(::fuzzTimes),
    USAGE_QUERY(::fuzzUsageQuery),
    VISIT_PATH(::fuzzVisitPath),
    STORED_RUN(::fuzzStoredRun),
    BUFFER(::fuzzBuffer),
    ;

    /** Where fuzzing starts from, and all that it has found: one input a line, with `⏎` for a line break. */
    val corpus: List<String>
        get() = checkNotNull(javaClass.getResource("/fuzz/${name.lowercase()}.txt")).readText().removeSuffix("\n").split("\n").map { it.replace('⏎', '\n') }
}

/** What Jazzer calls. */
object Entry {
    private val target = Target.valueOf(System.getProperty("awf.target"))

    @JvmStatic
    fun fuzzerTestOneInput(bytes: ByteArray) = target.accept(bytes.decodeToString())
}

/** Null if the text is refused as users are meant to see it: with a message, at a place within the text. */
fun <T> unlessRefused(text: String, work: () -> T): T? = try {
    work()
} catch (e: SyntaxException) {
    check(e.message.isNotBlank() && e.offset() in 0..text.length) { "refused at ${e.offset()} of ${text.length}: ${e.message}" }
    positionOf(text).within(text, e.offset()).let { null }
} catch (e: CodedException) {
    check(e.message.isNotBlank() && !e.isSystemFailure) { "refused as ${e.code()}: ${e.message}" }
    null
}

val SCOPE = DataScope(
    """{"inputs": {"n": 2, "x": -1.30, "big": 1e999, "s": "é🙂x", "e": "", "no": null, "ok": true, "l": ["p", 7, [], {"k": null}],
        "m": {"z": 1, "a": "<b>"}}, "states": {"a": {"Output": " 1 , y\n", "ExitCode": 0, "Status": "failed", "JSON": null}},
        "env": {"HOME": "/h"}, "loop": {"Index": 0, "Item": "i"}, "awf": {"scripts_dir": "/s", "cache_dir": "/c"}}""",
)

private fun fuzzTemplate(text: String) {
    val template = unlessRefused(text) { template(text) } ?: return
    template.outline().references()
    val rendered = unlessRefused(text) { template.render(SCOPE) }
    check("{{" in text || rendered == text) { "plain text has changed" }
    unlessRefused(text) { template.isAbsent(SCOPE) }
}

private fun fuzzExpression(text: String) {
    unlessRefused(text) { Condition.parse(text, positionOf(text)).test(SCOPE) }
    unlessRefused(text) { CountExpression.parse(text, positionOf(text)).run { evaluate(template.render(SCOPE)) } }
}

private fun fuzzJsonPath(text: String) {
    unlessRefused(text) { Json.write(JsonPath.parse(text).evaluate(SCOPE.templateRoot())) }
}

private fun fuzzPattern(text: String) {
    try {
        Regex.compile(text, text.length % 2 == 0).matcher("aé\u1C80🙂\n").find()
    } catch (e: PatternSyntaxException) {
        check(e.description.isNotBlank())
    }
}

/** One moves its clocks by half an hour, one at midnight, and one has skipped a whole day. */
private val ZONES = listOf("UTC", "Europe/Berlin", "Australia/Lord_Howe", "America/Sao_Paulo", "Pacific/Apia").map(ZoneId::of)

private fun fuzzCron(text: String) {
    val schedule = unlessRefused(text) { Schedule.parse(text, ZONES[text.length % ZONES.size]) } ?: return
    val from = Instant.parse("2011-01-01T00:00:00Z").plusSeconds(text.hashCode().mod(366 * 86_400).toLong())
    val ticks = schedule.next(from, 3)
    check((listOf(from) + ticks).zipWithNext().all { (a, b) -> a < b }) { "the ticks after $from are $ticks" }
    check(ticks.isEmpty() || schedule.latest(from, ticks.last()) == ticks.last()) { "looking back misses the last of $ticks" }
}
