package dev.awf.cli

import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.nio.file.Path
import kotlin.io.path.readText

private const val TEXT = "name: w\r\nstates:\r\n  initial: a\r\n  a: {type: step, command: '🙂', on_success: dnoe}\r\n  done: {type: terminal}\r\n"

private fun frame(body: String) = "Content-Length: ${body.toByteArray().size}\r\n\r\n$body"

private fun message(method: String, params: Map<String, Any?>? = null, id: Int? = null) =
    frame(Json.write(mapOf("jsonrpc" to "2.0", "method" to method, "params" to params, "id" to id).filterValues { it != null }))

private fun opening(uri: String, text: String) =
    message("textDocument/didOpen", mapOf("textDocument" to mapOf("uri" to uri, "languageId" to "yaml", "version" to 1, "text" to text)))

private fun asking(id: Int, method: String, uri: String, at: Pair<Int, Int>, vararg more: Pair<String, Any>) = message(
    "textDocument/$method",
    mapOf("textDocument" to mapOf("uri" to uri), "position" to mapOf("line" to at.first, "character" to at.second), *more),
    id,
)

/** All that the server writes, which must be nothing but messages, in answer to these and a proper start and end. */
private fun Project.exchange(vararg messages: String): List<Doc> {
    val start = message("initialize", mapOf("capabilities" to emptyMap<String, Any>()), id = 0)
    val ran = awf("lsp", "--stdio", stdin = start + messages.joinToString("") + message("shutdown", id = 99) + message("exit")).exits(0)
    val bodies = ran.out.split(Regex("Content-Length: \\d+\r\n\r\n")).drop(1)
    bodies.joinToString("", transform = ::frame) shouldBe ran.out
    return bodies.map { Doc.of(JsonReader.read(it)) }
}

private fun List<Doc>.answer(id: Int) = single { it.has("id") && it.integer("id") == id }

private const val IN_NEOVIM = """
local function await(what, holds) assert(vim.wait(120000, holds, 20), "no " .. what) end
local function keys(text) vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(text, true, false, true), "t", false) end
local function line(number) return vim.fn.getline(number) end

await("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
local clients = vim.lsp.get_clients or vim.lsp.get_active_clients
vim.lsp.stop_client(clients(), true)
await("end of the server", function() return #clients() == 0 and #vim.diagnostic.get(0) == 0 end)
vim.cmd("edit")
await("diagnostic from a new server", function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
vim.fn.writefile({ line(found.lnum + 1):sub(found.col + 1, found.end_col), found.message }, "log")
vim.cmd("%s/dnoe/last/")
await("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

vim.fn.search("initial: b", "e")
vim.lsp.buf.rename("compile")
await("rename", function() return line(4) == "  initial: compile" end)

-- The menu needs insert mode, and so Neovim's own loop.
vim.fn.search("Output}}")
keys("ct}ExitC<C-x><C-o>")
vim.fn.timer_start(20, function(timer)
  if line(6):find("ExitCode") then
    vim.fn.timer_stop(timer)
    keys("<Esc>:wq<CR>")
  end
end, { ["repeat"] = -1 })
vim.defer_fn(function() vim.cmd("cquit") end, 120000)
"""

class LspTest : FunSpec({
    test("positions are UTF-16, and a file keeps the URI that the client gave it") {
        val project = project().apply { file("my café+/.awf/workflows/sub.yaml", "name: sub") }
        val folder = "file://${project.dir}/my%20caf%c3%a9+/.awf/workflows"
        val calling = TEXT.replace("step", "call_workflow, workflow: sub").replace("command", "description").replace("dnoe", "done")
        val line = calling.lines()[3]
        val answers = project.exchange(
            opening("$folder/sub.yaml", "name: sub"),
            opening("$folder/w.yaml", calling),
            asking(1, "definition", "$folder/w.yaml", 3 to line.indexOf("sub")),
            asking(2, "prepareRename", "$folder/w.yaml", 3 to line.indexOf("done")),
        )
        answers.answer(1).children("result").single().text("uri") shouldBe "$folder/sub.yaml"
        answers.answer(2).child("result").child("end").integer("character") shouldBe line.indexOf("done") + 4
    }

    test("a refusal says why, and the server goes on after it and after messages that make no sense") {
        val answers = project().exchange(
            frame("{not json"),
            opening("untitled:Untitled-1", TEXT),
            asking(1, "rename", "untitled:Untitled-1", 2 to 11, "newName" to "done"),
            asking(2, "hover", "file:///never/opened.yaml", 0 to 0),
            asking(3, "hover", "untitled:Untitled-1", 500 to 500),
            message("textDocument/hover", mapOf("position" to 3), id = 4),
            asking(5, "hover", "untitled:Untitled-1", 3 to 13),
        )
        answers.answer(1).child("error").text("message") shouldBe "the state 'done' exists already"
        listOf(2, 3).filter { answers.answer(it).has("error") }.shouldBeEmpty()
        answers.answer(5).child("result").child("contents").text("value") shouldContain "**step**"
    }

    test("closing a buffer clears its diagnostics") {
        val closing = message("textDocument/didClose", mapOf("textDocument" to mapOf("uri" to "untitled:1")))
        val answers = project().exchange(opening("untitled:1", TEXT), closing)
        answers.last { it.text("method").endsWith("publishDiagnostics") }.child("params").children("diagnostics").shouldBeEmpty()
    }

    test("it ends with 1 if the editor goes away without a shutdown") {
        project().awf("lsp").exits(1).out shouldBe ""
    }

    test("Neovim, set up as the manual says, restarts the server, shows a diagnostic, renames and completes").config(enabledOrReasonIf = { needs("nvim") }) {
        project().workflow("build: {type: step, command: make, on_success: dnoe}\nlast: {type: end, result: '{{.states.build.Output}}'}").run {
            edit("  done: {type: terminal}\n", "")
            file("../home/bin/awf", "#!/bin/sh\nexec ${command.joinToString(" ") { "'$it'" }} \"$@\"")
            file("init.lua", Path.of("../docs/editors.md").readText().substringAfter("```lua\n").substringBefore("```"))
            file("test.lua", "local ok, why = pcall(function()\n$IN_NEOVIM\nend)\nif not ok then print(why); vim.cmd('cquit') end")
            sh("nvim --headless -n -i NONE -u init.lua $EDITED -c 'luafile test.lua' </dev/null")

            log[0] shouldBe "dnoe"
            log[1] shouldContain "does not exist"
            dir.resolve(EDITED).readText() shouldContain
                "  compile: {type: step, command: make, on_success: last}\n  last: {type: end, result: '{{.states.compile.ExitCode}}'}"
        }
    }
})
