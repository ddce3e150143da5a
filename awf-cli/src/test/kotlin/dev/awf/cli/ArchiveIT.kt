package dev.awf.cli

import io.kotest.core.TestConfiguration
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.ints.shouldBeGreaterThan
import io.kotest.matchers.shouldBe
import java.io.File
import java.net.URLClassLoader
import java.util.zip.ZipFile

/** Unpacks the archive that `mvn package` has made, and gives its folder. */
fun TestConfiguration.unpackArchive(): File = tempdir().also {
    val archive = checkNotNull(System.getProperty("awf.archive")) { "awf.archive must name the archive; `mvn verify` sets it" }
    succeeds("tar", "-xzf", archive, "-C", "$it", "--strip-components", "1")
}

/** Runs a program in the tests' own environment. If it fails, so does the test, with what the program printed. */
fun succeeds(vararg argv: String): String {
    val process = ProcessBuilder(*argv).redirectErrorStream(true).start()
    val printed = process.inputStream.reader().readText()
    if (process.waitFor() != 0) throw AssertionError("${argv.joinToString(" ")}\n$printed")
    return printed
}

class ArchiveIT : FunSpec({
    test("the archive is whole, and its launcher keeps its cache").config(enabledOrReasonIf = { needs(listOf("tar", "gzip", "python3")) }) {
        succeeds("src/test/check-archive", "${unpackArchive()}") shouldBe ""
    }

    test("every class whose lambdas the build rewrote passes the JVM's verifier").config(enabledOrReasonIf = { needs(listOf("tar", "gzip")) }) {
        val home = unpackArchive()
        val lambdas = ZipFile(home.resolve("awf.jar")).use { jar -> jar.entries().toList().map { it.name }.filter { "\$\$Lambda" in it } }
        val names = lambdas.flatMap { listOf(it.removeSuffix(".class"), it.substringBeforeLast("\$\$Lambda")) }.toSet()
        val jars = listOf("awf.jar", "lib/index.jar").map { home.resolve(it).toURI().toURL() }

        names.size shouldBeGreaterThan 1000
        URLClassLoader(jars.toTypedArray(), ClassLoader.getPlatformClassLoader()).use { loader ->
            // Reflection links a class, and so verifies it, without running its initialiser.
            val errors = names.mapNotNull { runCatching { loader.loadClass(it.replace('/', '.')).declaredMethods }.exceptionOrNull() }
            errors.filterNot { it is NoClassDefFoundError && "langchain4j" in it.message.orEmpty() }.shouldBeEmpty() // An optional library.
        }
    }
})
