package dev.awf.internal.language.template

import dev.awf.internal.base.value.Reference
import dev.awf.internal.language.expr.Condition
import dev.awf.internal.language.expr.CountExpression
import dev.awf.internal.positionOf
import io.kotest.core.spec.style.FunSpec
import io.kotest.core.spec.style.scopes.FunSpecContainerScope
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe

/** Each row has every name of a state or an input between « and ». */
private suspend fun FunSpecContainerScope.marks(vararg rows: String, paths: (String) -> List<Reference>) = withData(nameFn = { it }, rows.toList()) { row ->
    val text = row.filter { it !in "«»" }
    val names = paths(text).filter { it.root() in setOf("states", "inputs") }.mapNotNull { it.keys.getOrNull(1) }.distinct()
    names.map { it.name } shouldBe names.map { text.substring(it.from, it.to) }
    names.sortedByDescending { it.from }.fold(StringBuilder(text)) { marked, key -> marked.insert(key.to, "»").insert(key.from, "«") }.toString() shouldBe row
}

class PathsTest : FunSpec({
    context("a template's paths have the places of their names") {
        marks(
            "states.a {{.states.«a-b».Output}} {{- $.inputs.«x» | json}} {{inputs.«y»}} {{\"inputs.z\"}}",
            "{{index .states \"«a»\" \"Output\"}} {{(index . `inputs` `«x»`)}} {{(.states).«b».Output}} {{index .states .inputs.«y» \"c\"}}",
            "{{with .states}}{{.«a».Output}} {{$.inputs.«x»}}{{else}}{{.inputs.«y»}}{{end}} {{.states.«b»}}",
            "{{\$s := .states}}{{if \$s.«a»}}{{.inputs.«x»}}{{end}}{{\$s = .env}}{{\$s.b}}",
            "{{range \$s := .states}}{{\$s.a}} {{.inputs.x}}{{end}} {{with .states.«a»}}{{.states.b}}{{end}}",
        ) { Template.parse(it, positionOf(it)).paths() }
    }

    context("so have a condition's") {
        marks(
            "states.«a».ExitCode == 0 and inputs?.«x» != 'inputs.y'",
            "states['«a-b»'].Output contains inputs [ (\"«x»\") ] or states[inputs.«y»].z",
            " '{{.inputs.«x»}}' == \"{{.inputs.«x»}}\" ",
        ) { Condition.parse(it, positionOf(it)).paths() }
    }

    context("so have a count's") {
        marks("{{.inputs.«n»}} * 2", "1 + {{ (.inputs.«n» + 1) * .inputs.«n» }}") { CountExpression.parse(it, positionOf(it)).paths() }
    }
})
