package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.io.path.createDirectories
import kotlin.io.path.readText

class SkillInstallTest : FunSpec({
    fun tidy() = project().skill("src/tidy", more = "version: 1.0")
    fun Project.install(vararg flags: String) = awf("skill", "install", "src/tidy", *flags)
    fun Ran.statuses() = jsonList.single().children("targets").map { it.text("status") }

    test("all seven targets are installed once, updated and removed without a trace") {
        tidy().run {
            install("--all", "--dry-run").exits(0)
            sh("ls -A ~") shouldBe ""
            install("--all", "-f", "json").exits(0).statuses() shouldBe List(7) { "installed" }
            install("--all", "-f", "json").exits(0).statuses() shouldBe List(7) { "skipped" }
            skill("src/tidy", "Newer.", "version: 2.0")
            awf("skill", "update").exits(0)
            sh(
                "cd; cat .claude/skills/*/* .agents/skills/*/* .gemini/skills/*/* .config/opencode/skills/*/* .codeium/*/skills/*/* .cursor/skills/*/* | grep -c Newer",
            ) shouldBe
                "6\n"
            awf("skill", "list", "--installed").says("1.0, 2.0", "cursor (copy)")
            awf("skill", "uninstall", "tidy", "--purge").exits(0)
            sh("cd; find . ! -type d ! -name .lock ! -name .state.json") shouldBe ""
        }
    }

    test("by default the built-in skill goes to the detected tools, in their moved folders") {
        project().run {
            env += mapOf("PATH" to "$home/bin", "CLAUDE_CONFIG_DIR" to "${dir.resolve("moved").createDirectories()}")
            awf("skill", "install", "-f", "json").exits(0).says("\"0.0.0-").statuses() shouldBe listOf("installed")
            dir.resolve("moved/skills/awf-workflows/SKILL.md").readText() shouldContain "name: awf-workflows"
        }
    }

    test("what somebody else put there fails its target alone, and is never removed") {
        tidy().run {
            file("../home/.claude/skills/tidy/mine", "mine")
            sh("mkdir -p ~/.gemini/skills; ln -s nowhere ~/.gemini/skills/tidy")
            install("--target", "claude-code", "--target", "gemini", "--target", "codex", "--force", "-f", "json").exits(1).statuses() shouldBe
                listOf("failed", "failed", "installed")
            awf("skill", "uninstall", "tidy", "--purge").exits(0)
            sh("cat ~/.claude/skills/tidy/mine; readlink ~/.gemini/skills/tidy") shouldBe "minenowhere\n"
        }
    }

    test("files added to a copy, or to the store through a link, are not lost") {
        tidy().run {
            install("--target", "cursor", "--target", "codex").exits(0)
            sh("echo mine > ~/.cursor/skills/tidy/notes")
            install("--target", "cursor").exits(1).says("was changed")
            awf("skill", "uninstall", "tidy", "--target", "cursor").exits(1)
            install("--target", "cursor", "--force").exits(0).says("is kept as")
            sh("echo also > ~/.agents/skills/tidy/notes")
            awf("skill", "uninstall", "tidy", "--purge").exits(0).says("was changed")
            sh("find ~ -name notes | xargs cat | sort") shouldBe "also\nmine\n"
        }
    }

    test("a link out of the skill is not copied, and a version cannot leave the store") {
        tidy().run {
            sh("echo private > secret; ln -s ../../secret src/tidy/leak")
            install("--target", "cursor").exits(0).says("leak is left out")
            sh("ls ~/.cursor/skills/tidy") shouldBe "SKILL.md\n"
            install("--target", "cursor", "--version", "../x").exits(1)
        }
    }

    test("a marker block keeps the other bytes, the mode and a link; another method takes it away") {
        tidy().run {
            sh("printf 'caf\\351\\r\\n' > real; cp real was; chmod 640 real; mkdir ~/.codex; ln -s \"\$PWD/real\" ~/.codex/AGENTS.md")
            install("--target", "codex", "--method", "marker-block").exits(0)
            install("--target", "codex", "--method", "marker-block", "--version", "3").exits(0)
            sh("grep -a 'awf-skill:' real | tr -d '\\r'") shouldBe "<!-- awf-skill:tidy v3 -->\n<!-- /awf-skill:tidy -->\n"
            install("--target", "codex").exits(0)
            sh("cmp real was; test -L ~/.codex/AGENTS.md; ls -l real | cut -c1-10") shouldBe "-rw-r-----\n"
        }
    }

    test("an unclosed marker fails the target") {
        tidy().run {
            val text = "<!-- awf-skill:tidy v1 -->\nMy rule.\n"
            val rules = file("../home/.gemini/GEMINI.md", text)
            install("--target", "gemini", "--method", "marker-block").exits(1).says("unclosed")
            rules.readText() shouldBe text
        }
    }

    context("Aider's read key gains the conventions, and loses them again") {
        withData(
            mapOf(
                "absent" to Triple("model: m # c\n", "model: m # c\nread:\n  - @\n", null),
                "text" to Triple("read: a.md # c\nx: 1\n", "read:\n  - a.md # c\n  - @\nx: 1\n", "read:\n  - a.md # c\nx: 1\n"),
                "a flow list" to Triple("read: [a, b]\n", "read: [a, b, @]\n", null),
                "a block list" to Triple("read:\n- a\n\n- b\n\nx: 1\n", "read:\n- a\n\n- b\n- @\n\nx: 1\n", null),
            ),
        ) { (before, during, after) ->
            tidy().run {
                val config = file("../home/.aider.conf.yml", before)
                install("--target", "aider").exits(0)
                config.readText() shouldBe during.replace("@", "$home/.aider.conventions.md")
                awf("skill", "uninstall", "tidy").exits(0)
                config.readText() shouldBe (after ?: before)
            }
        }
    }
})
