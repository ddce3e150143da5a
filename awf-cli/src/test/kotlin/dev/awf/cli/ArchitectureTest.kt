package dev.awf.cli

import com.tngtech.archunit.base.DescribedPredicate.not
import com.tngtech.archunit.core.domain.JavaCall.Predicates.target
import com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage
import com.tngtech.archunit.core.domain.JavaClass.Predicates.type
import com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching
import com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner
import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods
import com.tngtech.archunit.library.GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices
import dev.awf.internal.base.process.Access
import dev.awf.internal.base.process.ChildProcess
import dev.awf.internal.base.process.ExternalTool
import dev.awf.internal.base.process.Launcher
import dev.awf.internal.runtime.RunService
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import org.jspecify.annotations.NullMarked
import java.nio.file.Files
import java.time.Instant

/** It lives in this module because this one sees all the others. */
class ArchitectureTest : FunSpec({
    val all = ClassFileImporter().withImportOption(ImportOption.DoNotIncludeTests()).importPackages("dev.awf")
    val kotlinModules = arrayOf("dev.awf.dsl..", "dev.awf.testkit..", "dev.awf.server..", "dev.awf.cli..")

    test("packages have no cycles") {
        slices().matching("dev.(**)").should().beFreeOfCycles().check(all)
    }

    context("a layer uses only those before it") {
        withData(
            mapOf(
                "the core" to
                    listOf("base", "language", "spi", "journal", "interpreter", "steps", "loading", "runtime", "tooling").map { "dev.awf.internal.$it.." },
                "the runtime" to
                    listOf(".request", ".events", ".executor", "", ".local", ".cluster", ".trigger", ".setup").map { "dev.awf.internal.runtime$it" },
                "the modules" to listOf("dev.awf.internal..", "dev.awf.dsl..", "dev.awf.testkit..", "dev.awf.server..", "dev.awf.cli.."),
                "the command line" to listOf("terminal", "context", "render", "prompt", "lsp", "command").map { "dev.awf.cli.internal.$it" },
            ),
        ) { layers ->
            layers.dropLast(1).forEachIndexed { index, layer ->
                noClasses().that().resideInAPackage(layer)
                    .should().dependOnClassesThat().resideInAnyPackage(*layers.drop(index + 1).toTypedArray()).check(all)
            }
        }
    }

    test("commands, routes and Awf reach runs through the run service, which one builder makes") {
        noClasses().that().resideOutsideOfPackage("dev.awf.internal.runtime..")
            .should().dependOnClassesThat().resideInAPackage("dev.awf.internal.runtime.local")
            .orShould().callConstructorWhere(target(owner(type(RunService::class.java)))).check(all)
    }

    test("the core has no Kotlin in it") {
        noClasses().that().resideOutsideOfPackages(*kotlinModules)
            .should().dependOnClassesThat().resideInAnyPackage("kotlin..", "kotlinx..", *kotlinModules).check(all)
    }

    test("every Java package is null-marked, so that NullAway checks it") {
        all.filter { type -> kotlinModules.none { type.packageName.startsWith(it.removeSuffix("..")) } }
            .filterNot { it.`package`.isAnnotatedWith(NullMarked::class.java) }.shouldBeEmpty()
    }

    test("the interpreter reaches the world only through its host") {
        noClasses().that().resideInAPackage("dev.awf.internal.interpreter")
            .should().dependOnClassesThat()
            .resideInAnyPackage("..process", "java.io..")
            .orShould().dependOnClassesThat().belongToAnyOf(Thread::class.java, System::class.java, Files::class.java)
            .orShould().callMethod(Instant::class.java, "now")
            .check(all)
    }

    context("each library stays behind one door") {
        withData(
            "com.charleskorn.kaml.." to "dev.awf.dsl.internal.KamlParser.*",
            "org.sqlite.." to "dev.awf.internal.base.sqlite.*|.*UnpackNatives",
            "org.postgresql.." to "dev.awf.internal.(steps.sql.PostgresDatabase|base.postgres).*|dev.awf.cli.internal.context.PostgresPool.*",
            "com.zaxxer.hikari.." to "dev.awf.cli.internal.context.PostgresPool.*",
            "com.sun.jna.." to "dev.awf.internal.base.process.*|.*UnpackNatives",
            "com.fasterxml.jackson.." to
                "dev.awf.(RunInfo|workflow.(Workflow|ValueType)|internal.(base.value.(JsonReader|ObjectMapping)|steps.(jq.|code.JavaSchemas)).*)",
            "org.apache.commons.compress.." to "dev.awf.internal.tooling.pack.Tarball",
            "com.github.zafarkhaja.." to "dev.awf.internal.base.value.Versions",
            "net.thisptr.." to "dev.awf.internal.steps.jq.*",
            "org.joni.." to "dev.awf.internal.steps.jq.JqRegex",
            "org.snakeyaml.." to "dev.awf.internal.steps.skill.FrontmatterYaml.*",
            "io.temporal.." to "dev.awf.server.internal.temporal.*",
            "dev.langchain4j.." to "dev.awf.provider.langchain4j.*",
            "dev.awf.provider.langchain4j" to "dev.awf.provider.langchain4j.*",
            "org.eclipse.lsp4j.." to "dev.awf.cli.internal.lsp.*",
            "dev.harrel.." to "dev.awf.internal.base.value.JsonSchema.*",
        ) { (library, users) ->
            noClasses().that().haveNameNotMatching(users)
                .should().dependOnClassesThat().resideInAPackage(library).check(all)
        }
    }

    test("one class starts a step's processes, so that none can pass its sandbox by") {
        fun calling(owner: Class<*>, names: String) = target(owner(type(owner))).and(target(nameMatching(names)))
        val internal = "dev.awf.internal"

        // LocalStepCall chooses between a sandbox and none. Git and Launcher are for AWF's own commands.
        noClasses().that().haveNameNotMatching("$internal.*[.](LocalStepCall|StepSandbox|Git|Launcher|ChildProcess)")
            .should().callMethodWhere(calling(ChildProcess::class.java, "run(Supervisor)?")).check(all)
        // Plugins run outside, and a step that uses one in a sandbox is warned.
        noClasses().that().haveNameNotMatching("$internal.steps.plugin.PluginProcess")
            .should().callMethodWhere(calling(ChildProcess::class.java, "runWithLifeline")).check(all)
        noClasses().that().resideInAPackage("$internal.steps..").and().haveNameNotMatching("$internal.steps.sandbox.HostTool")
            .should().callMethodWhere(calling(Launcher::class.java, "direct"))
            .orShould().dependOnClassesThat().belongToAnyOf(ExternalTool::class.java).check(all)
        noClasses().that().haveNameNotMatching("$internal.(steps.connector.ServiceClient|base.process.Access)")
            .should().accessField(Access::class.java, "OUTSIDE").check(all)
        // The workflow's own MCP servers run outside.
        noClasses().that().haveNameNotMatching("$internal.(base.process.(Command|ExternalTool)|steps.mcp.ServerProcess)|.*prompt.InputQuestion")
            .should().dependOnClassesThat().belongToAnyOf(ProcessBuilder::class.java)
            .orShould().callMethodWhere(calling(Runtime::class.java, "exec")).check(all)
    }

    test("only the command line prints or exits") {
        val libraries = all.that(not(resideInAPackage("dev.awf.cli..")))
        NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS.check(libraries)
        noClasses().should().callMethod(System::class.java, "exit", Int::class.java).check(libraries)
    }

    test("the public API shows no internal type") {
        noMethods().that().arePublic().and().areDeclaredInClassesThat().arePublic().and().areDeclaredInClassesThat().resideOutsideOfPackage("..internal..")
            .should().haveRawReturnType(resideInAPackage("..internal..")).check(all)
        classes().that().resideInAPackage("dev.awf.cli..").should().resideInAPackage("..internal..").check(all)
    }
})
