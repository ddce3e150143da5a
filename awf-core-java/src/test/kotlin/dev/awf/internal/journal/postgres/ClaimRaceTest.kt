package dev.awf.internal.journal.postgres

import dev.awf.internal.base.value.Doc
import dev.awf.internal.harness.PostgresServer
import dev.awf.internal.journal.Claim
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.KeyRequest
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import io.kotest.assertions.nondeterministic.eventually
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import java.nio.file.Path
import java.sql.DriverManager
import java.time.Instant
import java.util.concurrent.CompletableFuture
import java.util.concurrent.atomic.AtomicBoolean
import kotlin.time.Duration.Companion.minutes

private fun Journal.begin(id: String): Claim {
    val details = RunRecord.Details.of(emptyMap(), "", OwnerKind.APP, "")
    val run = RunRecord(id, "w", Path.of("/w"), RunRecord.Starter("app", "ada"), RunStatus.RUNNING, Instant.EPOCH, Instant.EPOCH, "", null, details)
    return create(
        run,
        Journal.Start("w.yaml", OwnerKind.APP, null, KeyRequest.NONE, emptyMap(), emptyList()),
        Event(Event.Kind.RUN_STARTED, Instant.EPOCH, "", Doc(emptyMap())),
    )
}

class ClaimRaceTest : FunSpec({
    test("a claim that has seen a run free does not take it from one that was quicker").config(enabledOrReasonIf = { PostgresServer.installed() }) {
        val server = PostgresServer.shared
        val schema = server.newSchema()
        val (quick, slow) = listOf("quick", "slow").map {
            autoClose(PostgresJournal.open(server.pool("${server.url()}&ApplicationName=$it"), schema, tempdir().toPath(), null))
        }
        quick.begin("r").close()
        // A statement's trigger runs once the statement has its snapshot, and before it has locked a row.
        server.sql(
            """
            CREATE TABLE $schema.gate ();
            CREATE FUNCTION $schema.hold() RETURNS trigger LANGUAGE plpgsql AS
              'BEGIN IF current_setting(''application_name'') = ''slow'' THEN LOCK $schema.gate; END IF; RETURN NULL; END';
            CREATE TRIGGER hold BEFORE UPDATE ON $schema.runs EXECUTE FUNCTION $schema.hold()
            """,
        )
        val late = DriverManager.getConnection(server.url()).use { gate ->
            gate.createStatement().execute("BEGIN; LOCK $schema.gate")
            CompletableFuture.supplyAsync { slow.claim("r") }.also {
                val waiting = "SELECT count(*) FROM pg_locks WHERE relation = '$schema.gate'::regclass AND NOT granted"
                eventually(1.minutes) { server.sql(waiting) shouldBe listOf("1") }
                quick.claim("r") shouldNotBe null
            }
        }
        late.get() shouldBe null
    }

    test("a writer that wakes from a pause before the timers do gives its run up itself").config(enabledOrReasonIf = { PostgresServer.installed() }) {
        val server = PostgresServer.shared
        val slept = ThreadLocal.withInitial { 0L }
        val journal = autoClose(PostgresJournal.open(server.pool(), server.newSchema(), tempdir().toPath(), null) { System.nanoTime() + slept.get() })
        val gaveUp = AtomicBoolean()
        journal.begin("r").use { claim ->
            claim.onLapse { gaveUp.set(true) }
            slept.set(1.minutes.inWholeNanoseconds)
            claim.append(Event(Event.Kind.STEP_STARTED, Instant.EPOCH, "charge", Doc(emptyMap())))
            gaveUp.get() shouldBe true
        }
    }
})
