package dev.awf.internal.define;

import java.util.List;

/** A state while it is being defined. */
public record StateDraft(String name, String type, Keys keys) {
    /** A field of its result. */
    public Term field(String name) {
        return new Term.Lookup(keys.draft(), null, List.of("states", this.name, name));
    }

    /** A field of its current round, if it is a loop. */
    public Term round(String name) {
        return new Term.Lookup(keys.draft(), this.name, List.of(name));
    }
}
