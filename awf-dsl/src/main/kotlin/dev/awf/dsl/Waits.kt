package dev.awf.dsl

import dev.awf.Awf
import dev.awf.SignalOptions
import dev.awf.workflow.Ref
import dev.awf.workflow.SignalState
import dev.awf.workflow.TaskState
import dev.awf.workflow.ValueType
import java.time.Instant
import kotlin.time.Duration
import kotlin.time.toJavaDuration

/** Sleeps with no thread, across restarts too. */
public fun WorkflowScope.waitFor(time: Duration): Declaration<TaskState> =
    declare { builder.waitFor(it, time.toJavaDuration()) }

/** For a duration that the run works out: seconds, or text such as `7d`. */
public fun WorkflowScope.waitFor(time: Ref<*>): Declaration<TaskState> = declare { builder.waitFor(it, time) }

/** As [waitFor]. A time that is past ends the wait at once. */
public fun WorkflowScope.waitUntil(time: Instant): Declaration<TaskState> = declare { builder.waitUntil(it, time) }

/** For a time that the run works out, in RFC 3339. */
public fun WorkflowScope.waitUntil(time: Ref<*>): Declaration<TaskState> = declare { builder.waitUntil(it, time) }

/** Waits for the signal that has this state's name, or its `signalName`. One that came earlier is taken at once. */
public inline fun <reified T> WorkflowScope.signal(
    noinline configure: (@AwfDsl SignalState<T>).() -> Unit = {},
): Declaration<SignalState<T>> = signal(valueType<T>(), configure)

public fun <T> WorkflowScope.signal(
    type: ValueType<T>,
    configure: (@AwfDsl SignalState<T>).() -> Unit = {},
): Declaration<SignalState<T>> = declare(configure) { builder.signal(it, type) }

/** The data of the signal that its latest visit took. */
public val <T> SignalState<T>.result: Ref<T> get() = result()

/** As [Awf.signal] by name, for data that kotlinx.serialization writes. False if [signalId] has been used before. */
public inline fun <reified T> Awf.sendSignal(runId: String, name: String, data: T, signalId: String = ""): Boolean =
    sendSignal(runId, name, data, SignalOptions.id(signalId))
