package dev.awf.cli

import java.net.InetAddress
import java.net.ServerSocket
import java.nio.file.Files
import java.nio.file.Path
import kotlin.io.path.readText
import kotlin.io.path.writeText

/** A throw-away PostgreSQL server on loopback, which asks for a password. With [tls], its certificate is for `localhost`. */
class Postgres(tls: Boolean = false) : AutoCloseable {
    private val folder = Files.createTempDirectory("awf-postgres")
    private val programs = Path.of(run(listOf("pg_config", "--bindir")))
    val port = ServerSocket(0, 1, InetAddress.getLoopbackAddress()).use { it.localPort }
    val dsn = "postgres://ann:$ENCODED_PASSWORD@127.0.0.1:$port/postgres"

    init {
        folder.resolve("password").writeText(PASSWORD)
        if (tls) listOf("server", "other").forEach(::certify)
        if (isRoot) run(listOf("chown", "-R", "postgres", "$folder"))
        admin("initdb", "-D", "data", "-U", "ann", "--pwfile=password", "--auth-host=scram-sha-256", "--auth-local=trust", "-E", "UTF8", "--no-locale", "-N")
        if (tls) folder.resolve("data/postgresql.conf").toFile().appendText("ssl=on\nssl_cert_file='$folder/server.crt'\nssl_key_file='$folder/server.key'\n")
        control("start")
    }

    /** As after a crash, with no checkpoint and no farewell to its clients. */
    fun restart() = control("-m", "immediate", "restart")

    private fun control(vararg args: String) = admin("pg_ctl", "-D", "data", "-l", "log", "-o", "-h 127.0.0.1 -p $port -k $folder -F", "-w", *args)

    /** The self-signed certificate `server`, or `other`, which has signed nothing. */
    fun certificate(name: String): Path = folder.resolve("$name.crt")

    private fun certify(name: String) {
        run("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=$name -addext subjectAltName=DNS:localhost -keyout $name.key -out $name.crt".split(' '))
    }

    /** What PostgreSQL's own client prints for a statement. */
    fun sql(statement: String) = psql("-c", statement)

    /** Runs a file of statements, up to the first that fails. */
    fun load(script: Path) {
        folder.resolve("script.sql").writeText(script.readText())
        psql("-v", "ON_ERROR_STOP=1", "-1", "-f", "script.sql")
    }

    private fun psql(vararg args: String) = admin("psql", "-XAt", "-h", "$folder", "-p", "$port", "-U", "ann", "-d", "postgres", *args)

    override fun close() {
        admin("pg_ctl", "-D", "data", "-m", "immediate", "stop")
        folder.toFile().deleteRecursively()
    }

    /** The server refuses to run as root. */
    private fun admin(program: String, vararg args: String) =
        run((if (isRoot) listOf("runuser", "-u", "postgres", "--") else emptyList()) + "${programs.resolve(program)}" + args)

    private fun run(argv: List<String>): String = ProcessBuilder(argv).directory(folder.toFile()).redirectErrorStream(true).start().run {
        inputStream.reader().readText().trim().also { check(waitFor() == 0) { "$argv: $it" } }
    }

    companion object {
        const val PASSWORD = "hush/hush+@1"
        const val ENCODED_PASSWORD = "hush%2Fhush+%401"

        private val isRoot = System.getProperty("user.name") == "root"

        /** The client library alone also has a `pg_config`. */
        fun installed() = needsPassing("postgres", "test -x \"$(pg_config --bindir)/postgres\"") and needs(listOfNotNull("runuser".takeIf { isRoot }))
    }
}
