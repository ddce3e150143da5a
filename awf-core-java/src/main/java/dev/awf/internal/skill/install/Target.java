package dev.awf.internal.skill.install;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.process.Command;
import dev.awf.internal.project.Places;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A tool that skills can be installed for.
 *
 * @param skills the folder that it reads skills from, if it has one
 * @param rules the file that takes marker blocks, if it has one
 * @param readList a YAML file whose {@code read} must name the rules
 * @param maxRulesChars how much of the rules the tool reads
 */
public record Target(
        String name,
        boolean detected,
        Method method,
        @Nullable Path skills,
        @Nullable Path rules,
        @Nullable Path readList,
        int maxRulesChars) {
    private static final int WINDSURF_CHARS = 6000;

    public Target(String name, boolean detected, Method method, @Nullable Path skills, @Nullable Path rules) {
        this(name, detected, method, skills, rules, null, Integer.MAX_VALUE);
    }

    static List<Target> standard(Places places) {
        Path home = places.home();
        Path claude = moved(places, "CLAUDE_CONFIG_DIR", ".claude");
        Path codex = moved(places, "CODEX_HOME", ".codex");
        Path gemini = home.resolve(".gemini");
        Path opencode = moved(places, "XDG_CONFIG_HOME", ".config").resolve("opencode");
        Path windsurf = home.resolve(".codeium/windsurf");
        Path cursor = home.resolve(".cursor");
        Path aider = home.resolve(".aider.conf.yml");
        return List.of(
                new Target(
                        "claude-code",
                        has(places, "claude", claude),
                        Method.SYMLINK,
                        claude.resolve("skills"),
                        claude.resolve("CLAUDE.md")),
                new Target(
                        "codex",
                        has(places, "codex", codex),
                        Method.SYMLINK,
                        home.resolve(".agents/skills"),
                        codex.resolve("AGENTS.md")),
                new Target(
                        "gemini",
                        has(places, "gemini", gemini),
                        Method.SYMLINK,
                        gemini.resolve("skills"),
                        gemini.resolve("GEMINI.md")),
                new Target(
                        "opencode",
                        has(places, "opencode", opencode),
                        Method.SYMLINK,
                        opencode.resolve("skills"),
                        opencode.resolve("AGENTS.md")),
                new Target(
                        "windsurf",
                        Files.exists(home.resolve(".codeium")),
                        Method.SYMLINK,
                        windsurf.resolve("skills"),
                        windsurf.resolve("memories/global_rules.md"),
                        null,
                        WINDSURF_CHARS),
                new Target("cursor", has(places, "cursor", cursor), Method.COPY, cursor.resolve("skills"), null),
                new Target(
                        "aider",
                        has(places, "aider", aider),
                        Method.MARKER_BLOCK,
                        null,
                        home.resolve(".aider.conventions.md"),
                        aider,
                        Integer.MAX_VALUE));
    }

    /** Where a method puts the skill; null for one that writes nothing. */
    public @Nullable Path path(Method how, String skill) {
        Path path = switch (how) {
            case SYMLINK, COPY -> skills == null ? null : skills.resolve(skill);
            case MARKER_BLOCK -> rules;
            case MANUAL -> null;
        };
        if (path == null && how != Method.MANUAL) {
            throw new CodedException(
                    ErrorCode.SKILL_TARGET_FAILED,
                    name + " cannot take the method " + how.label(),
                    "use " + method.label() + " or manual");
        }
        return path;
    }

    private static Path moved(Places places, String variable, String inHome) {
        String named = places.environment().getOrDefault(variable, "");
        return named.isEmpty()
                ? places.home().resolve(inHome)
                : places.path(named).normalize();
    }

    private static boolean has(Places places, String program, Path own) {
        return Files.exists(own) || Command.find(program, places.environment(), places.workingDir()) != null;
    }
}
