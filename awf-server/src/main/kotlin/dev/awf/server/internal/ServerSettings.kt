package dev.awf.server.internal

import dev.awf.internal.error.CodedException
import dev.awf.internal.error.ErrorCode
import dev.awf.internal.project.Config
import dev.awf.internal.schema.Field
import dev.awf.internal.schema.Shape
import dev.awf.internal.value.Limits
import kotlin.time.Duration
import kotlin.time.Duration.Companion.seconds
import kotlin.time.toKotlinDuration

/** What the configuration has under `server`. */
public class ServerSettings(config: Config) {
    private val settings = config.section("server", FIELDS)

    internal val maxConcurrentRuns = settings.integer("max_concurrent_runs", DEFAULT_CONCURRENT)
    internal val maxQueuedRuns = settings.integer("max_queued_runs", DEFAULT_QUEUED)
    internal val maxBodyBytes = settings.integer("max_body_bytes", DEFAULT_BODY_BYTES)
    internal val heartbeat = duration("heartbeat", 15.seconds)
    internal val shutdownTimeout = duration("shutdown_timeout", 30.seconds)
    internal val autoResume = !settings.has("auto_resume") || settings.flag("auto_resume")

    init {
        if (!heartbeat.isPositive()) {
            throw CodedException(ErrorCode.INVALID_FORMAT, "${settings.position("heartbeat")}: 'server.heartbeat' must be more than 0")
        }
    }

    private fun duration(key: String, fallback: Duration) = settings.get(key, java.time.Duration::class.java)?.toKotlinDuration() ?: fallback

    private companion object {
        const val DEFAULT_CONCURRENT = 16
        const val DEFAULT_QUEUED = 1000
        const val DEFAULT_BODY_BYTES = 1 shl 20
        val FIELDS = listOf(
            Field.optional("max_concurrent_runs", Shape.Whole.atLeast(1)),
            Field.optional("max_queued_runs", Shape.Whole.atLeast(0)),
            Field.optional("max_body_bytes", Shape.Whole(1, Limits.OUTPUT_BYTES.toLong())),
            Field.optional("heartbeat", Shape.Simple.DURATION),
            Field.optional("shutdown_timeout", Shape.Simple.DURATION),
            Field.optional("auto_resume", Shape.Simple.BOOLEAN),
        )
    }
}
