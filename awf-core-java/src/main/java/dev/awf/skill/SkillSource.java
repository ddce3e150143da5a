package dev.awf.skill;

import java.io.IOException;
import java.util.List;

/** Skills from anywhere, such as a database or a service. What it throws during a scan becomes a warning. */
public interface SkillSource {
    List<String> names() throws IOException;

    /** The text of a {@code SKILL.md}. The scan asks for it and keeps only the frontmatter; each use asks again. */
    String read(String name) throws IOException;
}
