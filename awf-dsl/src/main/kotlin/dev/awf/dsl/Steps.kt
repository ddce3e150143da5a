@file:Suppress("TooManyFunctions") // Kotlin's spelling of the step library's builders, a line each.

package dev.awf.dsl

import dev.awf.workflow.BranchState
import dev.awf.workflow.ClassifyState
import dev.awf.workflow.ComputeState
import dev.awf.workflow.Condition
import dev.awf.workflow.DataTable
import dev.awf.workflow.HttpState
import dev.awf.workflow.Provider
import dev.awf.workflow.Ref
import dev.awf.workflow.ShellState
import dev.awf.workflow.SqlState
import dev.awf.workflow.SwitchState
import dev.awf.workflow.TableState
import dev.awf.workflow.TaskState
import dev.awf.workflow.VerdictState

/** Runs a program with no shell: each word is one argument, whatever it holds. */
public fun WorkflowScope.exec(
    vararg words: String,
    configure: (@AwfDsl ShellState).() -> Unit = {},
): Declaration<ShellState> = declare(configure) { builder.exec(it, words.asList()) }

/** Its verdict is `true` or `false`. */
public fun WorkflowScope.branch(condition: Condition): Declaration<BranchState> =
    declare { builder.branch(it, condition) }

/** The value, as trimmed text, is the verdict. */
public fun WorkflowScope.branch(value: Ref<*>): Declaration<BranchState> = declare { builder.branch(it, value) }

/** A `switch`: the first `rule` that holds gives the verdict. */
public fun WorkflowScope.choose(rules: (@AwfDsl SwitchState).() -> Unit): Declaration<SwitchState> =
    declare(rules, builder::choose)

/** A model picks the label that fits the text. If none does, the verdict is `default`. */
public fun WorkflowScope.classify(
    provider: Provider,
    text: String,
    labels: List<String>,
    configure: (@AwfDsl ClassifyState).() -> Unit = {},
): Declaration<ClassifyState> = declare(configure) { builder.classify(it, provider, text, labels) }

/** Names the conversation that later agent states share, in this run and in any other that gives the same id. */
public fun WorkflowScope.session(id: String): Declaration<TaskState> = declare { builder.session(it, id) }

/** [input] is a [Ref], JSON text, or a map or list that may hold references. The program holds none. */
public fun WorkflowScope.jq(program: String, input: Any): Declaration<ComputeState> =
    declare { builder.jq(it, program, input) }

/** As [jq], with a path of RFC 9535. */
public fun WorkflowScope.jsonPath(path: String, input: Any): Declaration<ComputeState> =
    declare { builder.jsonPath(it, path, input) }

/** Code in `python`, `node`, `sh`, `java` or `go`. It gets the run's values on stdin, and prints JSON. */
public fun WorkflowScope.script(
    language: String,
    code: String,
    configure: (@AwfDsl ComputeState).() -> Unit = {},
): Declaration<ComputeState> = declare(configure) { builder.script(it, language, code) }

public fun WorkflowScope.http(
    url: String,
    method: String = "GET",
    configure: (@AwfDsl HttpState).() -> Unit = {
    },
): Declaration<HttpState> = declare(configure) { builder.http(it, method, url) }

/** A statement for the database whose address is in the environment's [variable]. The values are bound. */
public fun WorkflowScope.sql(variable: String, statement: String, vararg values: Any): Declaration<SqlState> =
    declare { builder.sql(it, variable, statement, values.asList()) }

/** A table that outlives runs, named as its property. */
public fun WorkflowScope.dataTable(columns: (@AwfDsl DataTable).() -> Unit): Declaration<DataTable> =
    declare(columns, builder::dataTable)

/** Its verdict is `found` or `not_found`. [key] is a map, or one value for a key of one column. */
public fun WorkflowScope.getRow(table: DataTable, key: Any): Declaration<TableState> = declare { table.get(it, key) }

/** Its verdict is `true` or `false`. */
public fun WorkflowScope.hasRows(
    table: DataTable,
    filter: (@AwfDsl TableState).() -> Unit = {},
): Declaration<TableState> = declare(filter, table::exists)

public fun WorkflowScope.queryRows(
    table: DataTable,
    filter: (@AwfDsl TableState).() -> Unit = {
    },
): Declaration<TableState> = declare(filter, table::query)

public fun WorkflowScope.countRows(
    table: DataTable,
    filter: (@AwfDsl TableState).() -> Unit = {
    },
): Declaration<TableState> = declare(filter, table::count)

/** It fails if the key is taken. */
public fun WorkflowScope.insertRow(table: DataTable, vararg row: Pair<String, Any>): Declaration<TableState> =
    declare { table.insert(it, row.toMap()) }

/** An update keeps the columns that [row] leaves out. */
public fun WorkflowScope.upsertRow(table: DataTable, vararg row: Pair<String, Any>): Declaration<TableState> =
    declare { table.upsert(it, row.toMap()) }

public fun WorkflowScope.deleteRows(
    table: DataTable,
    filter: (@AwfDsl TableState).() -> Unit,
): Declaration<TableState> = declare(filter, table::delete)

public val VerdictState<*>.verdict: Ref<String> get() = verdict()

public inline fun <reified T> ComputeState.result(): Ref<T> = result(valueType<T>())

/** What it prints, which must then be JSON. */
public inline fun <reified T> ShellState.json(): Ref<T> = json(valueType<T>())

/** The answer's body, parsed. */
public inline fun <reified T> HttpState.json(): Ref<T> = json(valueType<T>())

public inline fun <reified T> SqlState.rows(): Ref<List<T>> = rows(valueType<List<T>>())

public inline fun <reified T> TableState.rows(): Ref<List<T>> = rows(valueType<List<T>>())
