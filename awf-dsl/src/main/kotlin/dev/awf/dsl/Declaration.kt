package dev.awf.dsl

import kotlin.properties.ReadOnlyProperty
import kotlin.reflect.KProperty

/** Keeps the blocks of the DSL apart: inside one, the functions of those around it do not compile. */
@DslMarker
@Target(AnnotationTarget.CLASS, AnnotationTarget.TYPE)
public annotation class AwfDsl

/** An input, state or field that has yet to get its name. `val name by …` gives it the variable's. */
public class Declaration<out T> internal constructor(private val declare: (String) -> T) {
    internal var isNamed = false
        private set

    /** For a name that a variable cannot have, or that is worked out. */
    public fun named(name: String): T {
        isNamed = true
        return declare(name)
    }

    public operator fun provideDelegate(owner: Any?, property: KProperty<*>): ReadOnlyProperty<Any?, T> {
        val declared = named(property.name)
        return ReadOnlyProperty { _, _ -> declared }
    }
}
