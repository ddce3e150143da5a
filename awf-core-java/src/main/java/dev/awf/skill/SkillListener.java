package dev.awf.skill;

/** Is told what a catalog does, on the thread that does it. */
public interface SkillListener {
    /** The source is {@code file}, {@code supplied}, {@code embedded}, {@code env}, {@code cache_hit} or {@code last_known_good}. */
    default void bodyLoaded(String skill, String source, int bytes) {}

    /** The reason is {@code unreadable}, {@code too_large} or {@code empty_body}. */
    default void overrideFailed(String skill, String reason) {}

    default void lookedUp(String name, boolean found) {}

    default void tierScanned(String label, int skills) {}

    /** Of arguments that look suspicious, or a misspelt placeholder. */
    default void warned(String message) {}
}
