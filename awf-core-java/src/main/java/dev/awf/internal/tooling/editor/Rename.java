package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.source.Replacement;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The edits that rename a state or an input throughout a buffer.
 *
 * @param notice names the places that seem to use the old name and are not changed; empty if there are none
 */
public record Rename(List<Replacement> edits, String notice) {
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_]*+(?:-[\\p{L}\\p{Nd}_]++)*+");
    private static final Set<ErrorCode> UNREAD =
            EnumSet.of(ErrorCode.YAML_SYNTAX, ErrorCode.BAD_TEMPLATE, ErrorCode.BAD_EXPRESSION);

    /**
     * The declared state or input at the cursor.
     *
     * @throws CodedException if there is none, or its uses cannot all be found
     */
    static Mention subject(Analysis analysis, int offset) {
        for (Problem problem : Problem.errors(analysis.survey().problems())) {
            if (UNREAD.contains(problem.code())) {
                throw refusal("not every use can be found while this is wrong: " + problem.summary());
            }
        }
        Mention mention = analysis.mentionAt(offset);
        if (mention == null) {
            throw refusal("only a state or an input can be renamed");
        }
        if (analysis.mentionsOf(mention).stream().noneMatch(each -> each.form() == Mention.Form.DECLARATION)) {
            throw refusal("the " + label(mention, mention.name()) + " is not declared");
        }
        return mention;
    }

    /** @throws CodedException if the name is invalid or taken, or as {@link #subject} does */
    static Rename of(Analysis analysis, int offset, String name) {
        Mention subject = subject(analysis, offset);
        if (name.equals(subject.name())) {
            return new Rename(List.of(), "");
        }
        checkName(analysis, subject, name);
        List<Replacement> edits = analysis.mentionsOf(subject).stream()
                .map(mention -> edit(analysis, mention, name))
                .toList();
        StringBuilder renamed = new StringBuilder(analysis.source().text());
        for (int i = edits.size() - 1; i >= 0; i--) {
            renamed.replace(
                    edits.get(i).range().start(),
                    edits.get(i).range().end(),
                    edits.get(i).text());
        }
        Analysis after = analysis.withText(renamed.toString());
        checkResult(analysis, after);
        List<String> left = new OtherUses(analysis, subject).places(after.source());
        return new Rename(
                edits,
                left.isEmpty()
                        ? ""
                        : "The " + label(subject, subject.name()) + " may also be used where it was not renamed: "
                                + String.join(", ", left));
    }

    private static void checkName(Analysis analysis, Mention subject, String name) {
        if (!NAME.matcher(name).matches()) {
            throw refusal("'" + name + "' cannot be a name: use letters, digits, '_' and '-', and start with a letter");
        }
        if (name.equalsIgnoreCase("null") || (name.equals("initial") && subject.kind() == Mention.Kind.STATE)) {
            throw refusal("'" + name + "' cannot be a name, since it has a meaning of its own");
        }
        if (analysis.declarationOf(subject.kind(), name) != null) {
            throw refusal("the " + label(subject, name) + " exists already");
        }
    }

    private static Replacement edit(Analysis analysis, Mention mention, String name) {
        Range range = mention.range();
        Slot slot = analysis.draft().slotAt(range.start());
        int dot = analysis.source().text().lastIndexOf('.', range.start());
        if (mention.form() != Mention.Form.EXPRESSION_FIELD || !name.contains("-") || slot == null) {
            return new Replacement(range, name);
        }
        int start = analysis.source().text().startsWith("?", dot - 1) ? dot - 1 : dot;
        return new Replacement(
                new Range(analysis.source(), start, range.end()),
                OpenPath.inBrackets(name, slot.scalar().quote()));
    }

    /** Refuses edits after which the validator finds more, as it does if a name is passed through a template. */
    private static void checkResult(Analysis analysis, Analysis after) {
        List<ErrorCode> before = analysis.survey().problems().stream()
                .filter(problem -> problem.level() != Problem.Level.WARNING)
                .map(Problem::code)
                .collect(Collectors.toCollection(ArrayList::new));
        for (Problem problem : after.survey().problems()) {
            boolean here =
                    problem.position().source().name().equals(after.source().name());
            if (here && problem.level() != Problem.Level.WARNING && !before.remove(problem.code())) {
                throw refusal("the new name would break the workflow: " + problem.summary());
            }
        }
    }

    private static String label(Mention mention, String name) {
        return mention.kind().name().toLowerCase(Locale.ROOT) + " '" + name + "'";
    }

    private static CodedException refusal(String message) {
        return new CodedException(ErrorCode.INVALID_VALUE, message);
    }
}
