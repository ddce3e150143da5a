package dev.awf.internal.skill;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.output.PrivateFiles;
import dev.awf.internal.project.Places;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** Starts a new skill in the project. */
public final class Scaffold {
    private Scaffold() {}

    /** Gives the new file. */
    public static Path create(Places places, String name) {
        if (!StrictRules.isName(name)) {
            throw new CodedException(
                    ErrorCode.SKILL_INVALID, "'" + name + "' cannot be a skill's name", "use " + StrictRules.NAME_RULE);
        }
        Path folder = places.project().resolve("skills").resolve(name);
        Path file = folder.resolve(SkillEntry.FILE_NAME);
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder.getParent());
                Files.setPosixFilePermissions(
                        Files.createDirectory(folder), PosixFilePermissions.fromString("rwxr-x---"));
            }
            if (DirectoryScan.fileAt(folder, SkillEntry.FILE_NAME) != null || !PrivateFiles.createFile(file)) {
                throw new CodedException(
                        ErrorCode.SKILL_EXISTS,
                        "there is already a skill in " + places.display(folder),
                        "edit it, or choose another name");
            }
            return Files.writeString(file, """
                    ---
                    name: %s
                    description: Say what this skill does, and when a model should use it.
                    ---

                    # %s

                    Write the instructions here. Scripts go in scripts/, and longer references in files beside this one.
                    """.formatted(name, name));
        } catch (IOException e) {
            throw CodedException.writing(file, e);
        }
    }
}
