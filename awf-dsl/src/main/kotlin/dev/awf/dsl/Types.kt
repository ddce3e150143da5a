package dev.awf.dsl

import dev.awf.dsl.internal.SerialType
import dev.awf.workflow.Ref
import dev.awf.workflow.ValueType
import kotlinx.serialization.KSerializer
import kotlinx.serialization.SerialName
import kotlinx.serialization.serializer
import kotlin.reflect.KProperty1

/** How a type that kotlinx.serialization knows is stored: text, numbers, collections and `@Serializable` classes. */
public inline fun <reified T> valueType(): ValueType<T> = valueType(serializer<T>())

public fun <T> valueType(serializer: KSerializer<T>): ValueType<T> = SerialType(serializer)

/** A property of a typed value, as in `order.result[Order::total]`. */
public inline operator fun <reified T : Any, reified V> Ref<out T?>.get(property: KProperty1<T, V>): Ref<V> =
    field(serialName(T::class.java, property.name), valueType<V>())

/** A field of a JSON object whose class is not known. */
public inline fun <reified V> Ref<*>.field(name: String): Ref<V> = field(name, valueType<V>())

/** The same value as another type, such as a command's output as a number or, from JSON, as a class. */
public inline fun <reified V> Ref<*>.parsed(): Ref<V> = parsed(valueType<V>())

/** Kotlin keeps a property's annotations on a method of their own. */
@PublishedApi
internal fun serialName(owner: Class<*>, property: String): String {
    val holder = Regex("(?i)(get)?${Regex.escape(property)}(-.*)?\\\$annotations")
    return owner.declaredMethods.find { holder.matches(it.name) }?.getAnnotation(SerialName::class.java)?.value
        ?: property
}
