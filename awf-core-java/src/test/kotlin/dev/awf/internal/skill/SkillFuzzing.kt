package dev.awf.internal.skill

import dev.awf.internal.value.Json

/** A skill is read leniently, so no text is refused. */
fun fuzzFrontmatter(text: String) {
    val file = Fenced.of(text)
    Frontmatter.of(file).run { Json.write(listOf(fields, name(), version(), metadata(), tags(), allowedTools(), extras(), warning(), file.body())) }
    FlatYaml.mapOrNull(file.front)?.let { check(Json.write(it) == Json.write(Yaml.map(file.front))) { "the short cut reads $it" } }
    Comments.first(text)
}
