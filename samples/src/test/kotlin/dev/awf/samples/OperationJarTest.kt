package dev.awf.samples

import dev.awf.cli.project
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.util.spi.ToolProvider
import kotlin.io.path.createDirectories

private fun tool(name: String, vararg args: String) = ToolProvider.findFirst(name).get().run(System.out, System.err, *args) shouldBe 0

class OperationJarTest : FunSpec({
    test("the jar's operation is unknown until the jar is in .awf/lib, and is then described, checked and run") {
        val source = File("../samples/operation-jar/src/main")
        project().run {
            workflow("a: {type: connector, module: text, op: slug, args: {title: '?!'}, on_success: done}")
            awf("validate", "w").exits(2).says("unknown operation 'text.slug'")

            val classes = "${home.resolve("classes")}"
            val options = arrayOf("-Xlint:all,-path", "-encoding", "UTF-8", "-proc:none", "-cp", System.getProperty("java.class.path"))
            tool("javac", *options, "-d", classes, "$source/java/com/example/slug/Slug.java")
            val jar = dir.resolve(".awf/lib").createDirectories().resolve("slug.jar")
            tool("jar", "-cf", "$jar", "-C", classes, ".", "-C", "$source/resources", ".")

            val card = awf("steps", "text.slug", "-f", "json").exits(0).json
            card.child("output").fields.keys shouldBe setOf("slug")
            file("example.yaml", card.text("example"))
            awf("run", "-q", "example.yaml").exits(0).out shouldBe "cafe-menu-add-prices\n"
            awf("run", "w").exits(3).says("EXECUTION.OPERATION.FAILED", "no Latin letter")
            edit("title:", "titel:")
            awf("validate", "w").exits(2).says("did you mean 'title'?")
        }
    }
})
