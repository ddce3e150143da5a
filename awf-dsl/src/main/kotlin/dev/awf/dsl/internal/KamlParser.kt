package dev.awf.dsl.internal

import com.charleskorn.kaml.AnchorsAndAliases
import com.charleskorn.kaml.DuplicateKeyException
import com.charleskorn.kaml.Location
import com.charleskorn.kaml.Yaml
import com.charleskorn.kaml.YamlConfiguration
import com.charleskorn.kaml.YamlException
import com.charleskorn.kaml.YamlList
import com.charleskorn.kaml.YamlMap
import com.charleskorn.kaml.YamlNode
import com.charleskorn.kaml.YamlNull
import com.charleskorn.kaml.YamlScalar
import com.charleskorn.kaml.YamlTaggedNode
import dev.awf.internal.base.source.Node
import dev.awf.internal.base.source.Position
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.base.source.Source
import dev.awf.internal.base.source.YamlParser

/** How the core finds [KamlParser], which as an object has no constructor for a `ServiceLoader`. */
public class InstalledYaml : YamlParser by KamlParser

/** The only file that touches kaml. It is public for AWF's other modules, not for programs. */
public object KamlParser : YamlParser {
    // The survey has bounded what aliases expand to, which kaml's own count of them does not.
    private val yaml = Yaml(
        configuration = YamlConfiguration(
            anchorsAndAliases = AnchorsAndAliases.Permitted(maxAliasCount = null),
            codePointLimit = Int.MAX_VALUE,
        ),
    )

    override fun parse(source: Source): Node {
        val survey = YamlSurvey.of(source)
        if (survey.isEmpty) return Node.Null(Position.startOf(source))
        return try {
            convert(yaml.parseToYamlNode(survey.text), source, survey)
        } catch (e: DuplicateKeyException) {
            throw ProblemsException.syntax(
                e.duplicateLocation.within(source),
                "duplicate key ${e.key}",
                "it is also on line ${e.originalLocation.line}",
                e,
            )
        } catch (e: YamlException) {
            throw ProblemsException.syntax(e.location.within(source), e.message.lineSequence().first(), "", e)
        }
    }

    override fun write(tree: Node): String = YamlWriter.write(tree)

    private fun convert(node: YamlNode, source: Source, survey: YamlSurvey): Node {
        val at = node.location.within(source)
        return when (node) {
            is YamlNull -> Node.Null(at)

            is YamlTaggedNode -> convert(node.innerNode, source, survey)

            is YamlList -> Node.Sequence(node.items.map { convert(it, source, survey) }, at)

            is YamlScalar -> scalar(node.content, survey.isPlain(at), at.holding(node.content))

            is YamlMap -> Node.Mapping(
                node.entries.entries.associate { (key, value) ->
                    val keyAt = key.location.within(source).holding(key.content)
                    key.content to Node.Entry(keyAt, convert(value, source, survey))
                },
                at,
            )
        }
    }

    private fun scalar(text: String, plain: Boolean, at: Position): Node =
        if (plain && (text == "Null" || text == "NULL")) Node.Null(at) else Node.Scalar(text, plain, at)

    private fun Location.within(source: Source) = Position(source, line, column)
}
