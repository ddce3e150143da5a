@file:Suppress("TooManyFunctions") // Kotlin's spelling of the Java conditions, a line each.

package dev.awf.dsl

import dev.awf.workflow.Condition
import dev.awf.workflow.Ref

public infix fun <T> Ref<T>.eq(value: T): Condition = Condition.equalTo(this, value)

public infix fun <T> Ref<T>.eq(other: Ref<T>): Condition = Condition.sameAs(this, other)

public infix fun <T> Ref<T>.notEq(value: T): Condition = eq(value).negate()

public infix fun <T> Ref<T>.notEq(other: Ref<T>): Condition = eq(other).negate()

public infix fun <T> Ref<T>.isIn(values: Collection<T>): Condition = Condition.oneOf(this, values)

public val Ref<Boolean>.isTrue: Condition get() = Condition.isTrue(this)

/** It has no value, or is empty text. */
public val Ref<*>.isEmpty: Condition get() = Condition.isEmpty(this)

public infix fun Ref<out Number>.atLeast(bound: Number): Condition = Condition.atLeast(this, bound)

public infix fun Ref<out Number>.atLeast(bound: Ref<out Number>): Condition = Condition.atLeast(this, bound)

public infix fun Ref<out Number>.atMost(bound: Number): Condition = Condition.atMost(this, bound)

public infix fun Ref<out Number>.atMost(bound: Ref<out Number>): Condition = Condition.atMost(this, bound)

public infix fun Ref<out Number>.above(bound: Number): Condition = Condition.above(this, bound)

public infix fun Ref<out Number>.above(bound: Ref<out Number>): Condition = Condition.above(this, bound)

public infix fun Ref<out Number>.below(bound: Number): Condition = Condition.below(this, bound)

public infix fun Ref<out Number>.below(bound: Ref<out Number>): Condition = Condition.below(this, bound)

public infix fun Ref<String>.contains(part: String): Condition = Condition.contains(this, part)

public infix fun Ref<String>.startsWith(prefix: String): Condition = Condition.startsWith(this, prefix)

public infix fun Ref<String>.endsWith(suffix: String): Condition = Condition.endsWith(this, suffix)

/** Some part of the text matches this RE2 pattern. */
public infix fun Ref<String>.matches(regex: String): Condition = Condition.matches(this, regex)

public infix fun Condition.and(other: Condition): Condition = and(other)

public infix fun Condition.or(other: Condition): Condition = or(other)

public operator fun Condition.not(): Condition = negate()
