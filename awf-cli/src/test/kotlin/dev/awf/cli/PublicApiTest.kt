package dev.awf.cli

import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import java.lang.reflect.Executable
import java.lang.reflect.Member
import java.lang.reflect.Modifier
import java.nio.file.Path
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.readText
import kotlin.io.path.writeText

/** What a compiled program can link to. Kotlin gives an `internal` member a name with its module in it. */
private fun Member.isLinkable() = (Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers)) &&
    (!isSynthetic || name.endsWith("\$default")) && "\$dev_awf" !in name && "\$awf_" !in name

private fun Class<*>.isVisible(): Boolean = Modifier.isPublic(modifiers) && !isAnonymousClass && !isSynthetic && "\$\$" !in name &&
    (enclosingClass?.isVisible() ?: true)

private fun dump(type: Class<*>): String {
    val parents = (listOfNotNull(type.genericSuperclass) + type.genericInterfaces).map { it.typeName }
        .filter { it != "java.lang.Object" && ".internal." !in it }
    val members = (type.declaredConstructors.asList<Executable>() + type.declaredMethods).filter { it.isLinkable() }.map { it.toGenericString() } +
        type.declaredFields.filter { it.isLinkable() }.map { it.toGenericString() }
    val lines = members.filter { ".internal." !in it.replace("kotlin.jvm.internal.", "") }.map { "  " + it.replace("${type.name}.", "") }.sorted()
    return (listOf(type.toGenericString() + parents.joinToString("") { " : $it" }) + lines).joinToString("\n", postfix = "\n")
        .replace(Regex("\\bjava\\.lang\\.(?=[A-Z])"), "")
}

class PublicApiTest : FunSpec({
    val public = ClassFileImporter().withImportOption(ImportOption.DoNotIncludeTests()).importPackages("dev.awf")
        .filter { "internal" !in it.packageName && !it.name.endsWith("package-info") }

    context("the public API is what its module's public.api says") {
        withData(Path.of("..").listDirectoryEntries("awf-*").map { "${it.fileName}" }.sorted() - "awf-cli") { module ->
            val actual = public.filter { "/$module/" in "${it.source.get().uri}" }.map { it.reflect() }.filter { it.isVisible() }
                .sortedBy { it.name }.joinToString("\n", transform = ::dump)
            val file = Path.of("..", module, "public.api")
            if (System.getProperty("awf.update") != null) file.writeText(actual)
            withClue("A released line may never go. To record an addition: mvn verify -Dawf.update") { actual shouldBe file.readText() }
        }
    }
})
