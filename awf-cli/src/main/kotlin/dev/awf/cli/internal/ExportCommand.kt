package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.arguments.argument
import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.load.FileSchema

internal class ExportCommand : AwfCommand("export", "Print a workflow as YAML") {
    private val workflow by argument(help = WORKFLOW_HELP)

    override fun Session.execute() {
        val origin = catalog.find(workflow)
        val yaml =
            origin.file?.let { places.read(it).text() } ?: catalog.defined.getValue(origin.name).toYaml(KamlParser)
        if (console.format == Format.JSON) {
            console.json(catalog.tree(origin).data())
        } else {
            console.out(yaml.removeSuffix("\n"))
        }
    }
}

internal class SchemaCommand : AwfCommand("schema", "Print the JSON Schema of workflow files, for editors") {
    override fun Session.execute() = console.json(FileSchema.of(loader.registry))
}
