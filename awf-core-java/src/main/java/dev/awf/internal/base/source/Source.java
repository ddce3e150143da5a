package dev.awf.internal.base.source;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The text of a file, and the file's name in messages. Its lines are found only when somebody asks for one. */
public final class Source {
    private final String name;
    private final String text;
    private final Map<Integer, String> excerpts;
    private volatile @Nullable Lines lines;
    private volatile @Nullable ScalarLayout lastLayout;

    public Source(String name, String text) {
        this(name, text, Map.of(), null);
    }

    private Source(String name, String text, Map<Integer, String> excerpts, @Nullable Lines lines) {
        this.name = name;
        this.text = text;
        this.excerpts = excerpts;
        this.lines = lines;
    }

    public String name() {
        return name;
    }

    public String text() {
        return text;
    }

    /** The line with this number, from 1, as a message may quote it; empty if there is none. */
    public String line(int number) {
        String excerpt = excerpts.get(number);
        return excerpt != null ? excerpt : text.substring(lines().start(number), lines().end(number));
    }

    /** The same file, for a message that must quote {@code excerpt} in place of a line that holds a secret. */
    public Source quoting(int line, String excerpt) {
        return new Source(name, text, Map.of(line, excerpt), lines());
    }

    /** The offset of a place as an editor names it: both numbers count from 0, and the second in UTF-16 units. */
    public int offsetAt(int line, int character) {
        int start = lines().start(line + 1);
        return start + Math.max(0, Math.min(character, lines().end(line + 1) - start));
    }

    Lines lines() {
        Lines known = lines;
        if (known == null) {
            known = new Lines(text);
            lines = known;
        }
        return known;
    }

    /** The last one is kept, since a long script may have a problem on each of its lines. */
    @Nullable
    ScalarLayout layout(int offset, String value) {
        ScalarLayout layout = lastLayout;
        if (layout == null || !layout.isOf(offset, value)) {
            layout = ScalarLayout.find(text, offset, value);
            lastLayout = layout;
        }
        return layout;
    }
}
