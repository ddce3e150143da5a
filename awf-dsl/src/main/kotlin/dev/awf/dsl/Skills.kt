package dev.awf.dsl

import dev.awf.skill.Skill
import dev.awf.skill.SkillCatalog
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.runInterruptible

/** As [SkillCatalog.Builder.scan], without blocking the caller's thread. */
public suspend fun SkillCatalog.Builder.awaitScan(): SkillCatalog = runInterruptible(Dispatchers.IO) { scan() }

/** As [Skill.body], without blocking the caller's thread. */
public suspend fun Skill.awaitBody(): String = runInterruptible(Dispatchers.IO) { body() }

/** As [Skill.prompt], without blocking the caller's thread. */
public suspend fun Skill.awaitPrompt(arguments: String? = null): String =
    runInterruptible(Dispatchers.IO) { if (arguments == null) prompt() else prompt(arguments) }
