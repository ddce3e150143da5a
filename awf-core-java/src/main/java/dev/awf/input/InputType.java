package dev.awf.input;

/** What an input's value is converted to. */
public enum InputType {
    /** Left as given. */
    ANY,
    /** A {@link String}. A list or map becomes compact JSON. */
    STRING,
    /** A {@link Long}, from a sign and digits, or from a number, which is truncated. */
    INTEGER,
    /** A {@link Boolean}, from {@code true}, {@code yes}, {@code 1}, {@code false}, {@code no} or {@code 0}. */
    BOOLEAN
}
