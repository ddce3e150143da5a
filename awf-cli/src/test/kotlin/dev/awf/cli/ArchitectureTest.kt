package dev.awf.cli

import com.tngtech.archunit.base.DescribedPredicate.not
import com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage
import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods
import com.tngtech.archunit.library.GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices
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

    test("the core has no Kotlin in it") {
        noClasses().that().resideOutsideOfPackages(*kotlinModules)
            .should().dependOnClassesThat().resideInAnyPackage("kotlin..", "kotlinx..", *kotlinModules).check(all)
    }

    test("every Java package is null-marked, so that NullAway checks it") {
        all.filter { type -> kotlinModules.none { type.packageName.startsWith(it.removeSuffix("..")) } }
            .filterNot { it.`package`.isAnnotatedWith(NullMarked::class.java) }.shouldBeEmpty()
    }

    test("the interpreter reaches the world only through its host") {
        noClasses().that().resideInAPackage("dev.awf.internal.engine")
            .should().dependOnClassesThat()
            .resideInAnyPackage("..process", "..shell", "..http", "..agent", "..run", "java.io..")
            .orShould().dependOnClassesThat().belongToAnyOf(Thread::class.java, System::class.java, Files::class.java)
            .orShould().callMethod(Instant::class.java, "now")
            .check(all)
    }

    context("each library stays behind one door") {
        withData(
            "com.charleskorn.kaml.." to "dev.awf.dsl.internal.KamlParser.*",
            "org.sqlite.." to "dev.awf.internal.store.*|.*UnpackNatives",
            "org.postgresql.." to "dev.awf.internal.sql.PostgresBackend.*",
            "com.sun.jna.." to "dev.awf.internal.process.*|.*UnpackNatives",
            "com.fasterxml.jackson.." to "dev.awf.internal.(value.JsonReader|jq.|code.Binding|code.JavaSchemas).*",
            "org.apache.commons.compress.." to "dev.awf.internal.pack.Tarball",
            "com.github.zafarkhaja.." to "dev.awf.internal.pack.Versions",
            "net.thisptr.." to "dev.awf.internal.jq.*",
            "org.joni.." to "dev.awf.internal.jq.Regexes",
            "org.snakeyaml.." to "dev.awf.internal.skill.Yaml.*",
            "io.temporal.." to "dev.awf.server.internal.temporal.*",
            "dev.harrel.." to "dev.awf.internal.value.JsonSchema.*",
        ) { (library, users) ->
            noClasses().that().haveNameNotMatching(users)
                .should().dependOnClassesThat().resideInAPackage(library).check(all)
        }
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
