package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.FolderListing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds the places that seem to use a name, but which a rename leaves alone: they are not templates, or lie in files
 * that may serve other workflows too. It matches text, so it may find too much.
 */
record OtherUses(Analysis analysis, Mention subject) {
    /** What stands between a map and its key, in a template or in a script's language. */
    private static final String MEMBER = "(?:\\??\\.|(?:['\"]]\\[|\\[|\\.get\\(| )\\\\?['\"`])";

    /** Each as {@code FILE:LINE}. {@code renamed} is the buffer after the rename. */
    List<String> places(Source renamed) {
        String name = Pattern.quote(subject.name()) + "(?![\\p{L}\\p{N}_]|-\\p{L})";
        // A command gets each input as a variable of its name.
        Pattern read = Pattern.compile(
                subject.kind() == Mention.Kind.STATE
                        ? "(?:(?i:states)|Node)" + MEMBER + name
                        : "(?:(?:(?i:inputs|env|environ)|Payload)" + MEMBER + "|\\$\\{?)" + name);
        Set<String> places = new LinkedHashSet<>(matches(renamed.name(), renamed.text(), read));
        new Links(analysis).all().forEach((file, slot) -> {
            if (!slot.isInStateAt("workflow")) {
                places.addAll(matches(analysis.dirs().display(file), analysis.textOf(file), read));
            }
        });
        places.addAll(inTests(Pattern.compile("(?<![\\p{L}\\p{N}_-])" + name)));
        if (subject.kind() == Mention.Kind.INPUT) {
            places.addAll(inCallers());
            Node configured = analysis.loader().catalog().config().inputs().get(subject.name());
            if (configured != null) {
                places.add(configured.position().source().name() + ":"
                        + configured.position().line());
            }
        }
        return List.copyOf(places);
    }

    /** The first match in each of the workflow's tests. */
    private List<String> inTests(Pattern word) {
        List<String> places = new ArrayList<>();
        for (Path file : FolderListing.list(analysis.dirs().project().resolve("tests"), Limits.NESTING)) {
            String text = Catalog.isPath(file.toString()) ? analysis.textOf(file) : "";
            String workflow = TolerantYaml.read(text).text("workflow");
            if (!workflow.isEmpty() && analysis.file().equals(new Links(analysis).workflow(workflow))) {
                matches(analysis.dirs().display(file), text, word).stream()
                        .limit(1)
                        .forEach(places::add);
            }
        }
        return places;
    }

    private List<String> inCallers() {
        List<String> places = new ArrayList<>();
        for (Analysis caller : analysis.otherWorkflows()) {
            for (Slot slot : caller.draft().slots()) {
                Draft.DeclaredState state = slot.state();
                if (state != null
                        && slot.isKey()
                        && slot.isInStateAt("inputs")
                        && slot.scalar().text().equals(subject.name())
                        && analysis.file().equals(new Links(caller).calleeOf(state))) {
                    places.add(place(caller.source(), slot.scalar().start()));
                }
            }
        }
        return places;
    }

    private static List<String> matches(String name, String text, Pattern pattern) {
        Source source = new Source(name, text);
        return pattern.matcher(text)
                .results()
                .map(match -> place(source, match.start()))
                .toList();
    }

    private static String place(Source source, int offset) {
        return source.name() + ":" + Position.at(source, offset).line();
    }
}
