@file:Suppress("MatchingDeclarationName")

package dev.awf.usage

import dev.awf.Awf
import dev.awf.dsl.run
import dev.awf.workflow.Workflow
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

@Serializable
data class Order(val id: String, @SerialName("total_cents") val total: Int, val note: String? = null, val tags: List<String> = emptyList())

enum class Size { SMALL, LARGE }

/** Runs in a fresh instance, and gives the result. */
suspend fun Workflow.resultOf(vararg inputs: Pair<String, Any>): String = Awf.builder().build().use { it.run(this, *inputs).result(String::class.java) }

/** The number of the line that calls this. */
fun here(): Int = Throwable().stackTrace[1].lineNumber
