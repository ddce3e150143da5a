package dev.awf.internal.loading.validate

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlin.random.Random

/** How many edges lead from [start] to each node that can be reached without leaving a [blocked] one. */
private fun distances(edges: List<List<Int>>, start: Int, blocked: List<Int>): Map<Int, Int> {
    val found = mutableMapOf(start to 0)
    val queue = ArrayDeque(listOf(start))
    while (queue.isNotEmpty()) {
        val node = queue.removeFirst()
        if (node !in blocked) edges[node].filter { found.putIfAbsent(it, found.getValue(node) + 1) == null }.forEach(queue::add)
    }
    return found
}

class FlowGraphTest : FunSpec({
    val graphs = (1..300).map { seed ->
        val random = Random(seed)
        val size = random.nextInt(1, 12)
        List(size) { List(random.nextInt(4)) { random.nextInt(size) } }
    }

    test("one node leads to another exactly if a plain search finds it") {
        graphs.forEach { edges ->
            val graph = FlowGraph(edges)
            val found = edges.indices.map { from -> edges.indices.filter { graph.leadsTo(listOf(from), listOf(it)) }.toSet() }
            withClue(edges) { found shouldBe edges.map { next -> next.flatMap { distances(edges, it, listOf()).keys }.toSet() } }
        }
    }

    test("a path around blocked nodes is a real one, and as short as a plain search finds") {
        graphs.forEach { edges ->
            val graph = FlowGraph(edges)
            (edges.indices.map(::listOf) + edges.indices.windowed(2)).forEach { blocked ->
                val paths = edges.indices.map { graph.pathTo(it, blocked).toList() }.filter { it.isNotEmpty() }
                withClue("$edges without $blocked") {
                    paths.associate { it.last() to it.size - 1 } shouldBe distances(edges, 0, blocked)
                    paths.filterNot { it.first() == 0 && it.zipWithNext().all { (from, to) -> from !in blocked && to in edges[from] } } shouldBe listOf()
                }
            }
        }
    }

    test("a ring is indexed whatever its length") {
        val size = 100_000
        val graph = FlowGraph(List(size) { listOf((it + 1) % size) })
        graph.leadsTo(listOf(size - 1), listOf(size - 2)) shouldBe true
        graph.pathTo(size - 1, listOf(size / 2)).size shouldBe 0
    }
})
