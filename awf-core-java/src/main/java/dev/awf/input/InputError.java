package dev.awf.input;

/**
 * One rule that one input broke.
 *
 * @param rule {@code required}, {@code type}, {@code pattern}, {@code enum}, {@code min}, {@code max},
 *     {@code file_exists} or {@code file_extension}
 * @param message what is wrong, with the value masked if it is a secret
 */
public record InputError(String input, String rule, String message) {
    /** As {@code inputs.count: value 15 exceeds maximum 10}. */
    @Override
    public String toString() {
        return "inputs." + input + ": " + message;
    }
}
