package com.example.skills

import dev.awf.skill.SkillCatalog
import dev.langchain4j.agent.tool.P
import dev.langchain4j.agent.tool.Tool
import java.time.Duration

/** A catalog as LangChain4j tools. What a tool throws goes back to the model, which can try again. */
class SkillTools(private val catalog: SkillCatalog) {
    @Tool(name = "load_skill", value = ["Loads the instructions of one of the available skills"])
    fun load(
        @P(name = "skill_name", description = "The skill's name") name: String,
        @P(name = "arguments", description = "What the skill is to work on") arguments: String,
    ): String = offered(name).prompt(arguments)

    @Tool(name = "run_script", value = ["Runs a script that a loaded skill names"])
    fun run(
        @P(name = "skill_name", description = "The skill's name") name: String,
        @P(name = "script", description = "The script's name") script: String,
        @P(name = "argv", description = "Its command-line arguments") argv: List<String>,
    ): String {
        val result = offered(name).script(script).run(emptyMap<String, Any>(), argv, Duration.ofMinutes(1))
        check(result.exitCode() == 0) { "exit code ${result.exitCode()}: ${result.stderr()}" }
        return result.stdout()
    }

    private fun offered(name: String) = catalog.get(name).also {
        require(it.isOfferedToModels) { "$name is closed to models" }
    }
}
