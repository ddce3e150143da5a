package dev.awf.internal.tooling.editor

import java.util.Collections
import java.util.IdentityHashMap

/** Any buffer is read, and each scalar is where it is said to be, since a rename replaces just that range. */
fun fuzzBuffer(text: String) {
    val left = arrayListOf(TolerantYaml.read(text))
    val seen = Collections.newSetFromMap(IdentityHashMap<Syntax, Boolean>())
    while (left.isNotEmpty()) {
        val part = left.removeAt(left.lastIndex).takeIf(seen::add) ?: continue
        check(part.start() in 0..part.end() && part.end() <= text.length) { "a part is at ${part.start()}..${part.end()} of ${text.length}" }
        when (part) {
            is Syntax.Scalar -> check(text.startsWith(part.text, part.start())) { "$part is not there" }
            is Syntax.Sequence -> left += part.items()
            is Syntax.Mapping -> part.entries().forEach { left += listOf(it.key, it.value) }
        }
    }
}
