package dev.awf.internal.harness

import dev.awf.internal.base.source.Node
import dev.awf.internal.base.source.Position
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.base.source.Source
import dev.awf.internal.base.source.YamlParser
import dev.awf.internal.base.value.Json
import org.snakeyaml.engine.v2.api.LoadSettings
import org.snakeyaml.engine.v2.api.lowlevel.Compose
import org.snakeyaml.engine.v2.exceptions.Mark
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException
import org.snakeyaml.engine.v2.nodes.MappingNode
import org.snakeyaml.engine.v2.nodes.ScalarNode
import org.snakeyaml.engine.v2.nodes.SequenceNode
import org.snakeyaml.engine.v2.schema.FailsafeSchema
import java.util.Optional
import org.snakeyaml.engine.v2.nodes.Node as YamlNode

/** A parser for the core's tests, since the real one is in `awf-dsl`. It has no merge keys, limits or check of repeated keys, and writes JSON. */
object TestYaml : YamlParser {
    private val settings = LoadSettings.builder().setSchema(FailsafeSchema()).build()
    private val nulls = setOf("", "~", "null", "Null", "NULL")

    override fun parse(source: Source): Node = try {
        Compose(settings).composeString(source.text()).map { convert(it, source) }.orElse(Node.Null(Position.startOf(source)))
    } catch (e: MarkedYamlEngineException) {
        throw ProblemsException.syntax(e.problemMark.within(source), e.problem, "", e)
    }

    override fun write(tree: Node): String = Json.write(tree.data())

    private fun convert(node: YamlNode, source: Source): Node {
        val at = node.startMark.within(source)
        return when (node) {
            is ScalarNode -> if (node.isPlain && node.value in nulls) Node.Null(at) else Node.Scalar(node.value, node.isPlain, at.holding(node.value))

            is SequenceNode -> Node.Sequence(node.value.map { convert(it, source) }, at)

            else -> Node.Mapping(
                (node as MappingNode).value.associate {
                    val key = (it.keyNode as ScalarNode).value
                    key to Node.Entry(it.keyNode.startMark.within(source).holding(key), convert(it.valueNode, source))
                },
                at,
            )
        }
    }

    private fun Optional<Mark>.within(source: Source) = Position(source, get().line + 1, get().column + 1)
}
