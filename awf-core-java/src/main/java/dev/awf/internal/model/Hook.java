package dev.awf.internal.model;

import dev.awf.internal.schema.Settings;
import dev.awf.internal.template.Template;
import org.jspecify.annotations.Nullable;

/**
 * One action of a hook.
 *
 * @param settings as a {@code step} takes them; it runs if it has a {@code command}
 */
public record Hook(Settings settings) {
    /** The type of step that runs a hook's command. */
    public static final String STEP_TYPE = "step";

    public @Nullable Template log() {
        return settings.template("log");
    }

    public @Nullable Template command() {
        return settings.template("command");
    }

    public @Nullable Template timeout() {
        return settings.template("timeout");
    }
}
