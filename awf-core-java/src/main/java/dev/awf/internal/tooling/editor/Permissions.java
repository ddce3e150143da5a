package dev.awf.internal.tooling.editor;

/** Which of a project's code may run, while its files are merely open. */
public record Permissions(boolean loadsJars, boolean startsPlugins) {
    public static final Permissions NONE = new Permissions(false, false);
}
