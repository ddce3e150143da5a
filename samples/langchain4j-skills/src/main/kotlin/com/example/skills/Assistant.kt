package com.example.skills

import dev.awf.skill.SkillCatalog
import dev.langchain4j.agent.tool.ToolExecutionRequest
import dev.langchain4j.data.message.AiMessage
import dev.langchain4j.data.message.ToolExecutionResultMessage
import dev.langchain4j.model.chat.ChatModel
import dev.langchain4j.model.chat.request.ChatRequest
import dev.langchain4j.model.chat.response.ChatResponse
import dev.langchain4j.service.AiServices
import java.nio.file.Path

interface Assistant {
    fun chat(message: String): String
}

fun main() {
    val catalog = SkillCatalog.builder().directory("app", Path.of("skills")).scan()
    val summary = catalog.summary(SkillCatalog.Style.XML)
    val assistant = AiServices.builder(Assistant::class.java)
        .chatModel(ScriptedModel())
        .systemMessageTransformer { _ -> "When one of these skills fits, call load_skill and follow it.\n$summary" }
        .tools(SkillTools(catalog))
        .afterToolExecution { println(it.result()) }
        .build()
    println(assistant.chat("How long is 'to be or not'?"))
}

/** Plays a model's part, so that the sample needs no network or key. Put any real [ChatModel] in its place. */
private class ScriptedModel : ChatModel {
    override fun doChat(request: ChatRequest): ChatResponse {
        val results = request.messages().filterIsInstance<ToolExecutionResultMessage>()
        val reply = when (results.size) {
            0 -> call("load_skill", """{"skill_name": "word-count", "arguments": "to be or not"}""")
            1 -> call("run_script", """{"skill_name": "word-count", "script": "count", "argv": ["to be or not"]}""")
            else -> AiMessage.from("The text has ${results.last().text().trim()} words.")
        }
        return ChatResponse.builder().aiMessage(reply).build()
    }

    private fun call(tool: String, arguments: String) =
        AiMessage.from(ToolExecutionRequest.builder().id(tool).name(tool).arguments(arguments).build())
}
