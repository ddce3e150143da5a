package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Range;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.loading.load.Grammar;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.steps.agent.Providers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What can be written at one cursor. */
final class Completer {
    private final Analysis analysis;
    private final int offset;
    private final Draft draft;
    private final Members members;
    private final Descriptions descriptions;

    Completer(Analysis analysis, int offset) {
        this.analysis = analysis;
        this.offset = offset;
        String text = analysis.source().text();
        // With a letter at the cursor, a key or value that is yet to be typed has a place in the tree.
        draft = new Draft(text.substring(0, offset) + "x" + text.substring(offset), analysis.vocabulary());
        members = new Members(analysis, draft);
        descriptions = new Descriptions(analysis.vocabulary());
    }

    List<Completion> all() {
        Slot slot = draft.slotAt(offset);
        if (slot == null || slot.scalar().end() == offset) {
            return List.of();
        }
        OpenPath path = OpenPath.at(slot, offset);
        if (path != null) {
            return members.of(path, slot).stream()
                    .filter(member -> !member.name().isEmpty())
                    .map(member -> inPath(member, path, slot.scalar().quote()))
                    .toList();
        }
        Range typed = from(slot.scalar().start());
        if (!typed.text().matches("[\\p{L}\\p{N}_./@-]*")) {
            return List.of();
        }
        List<Completion> all = new ArrayList<>();
        if (!slot.isKey()) {
            values(slot).forEach(member -> all.add(placed(member, typed, member.name())));
        }
        // The first key of a map cannot be told from a value until it has its colon.
        if (slot.isKey() || TolerantYaml.startsLine(analysis.source().text(), typed.start())) {
            String after = analysis.source().text().substring(slot.scalar().end() - 1);
            String colon = after.startsWith(":") || slot.scalar().quote() != ' ' ? "" : ": ";
            keys(slot).stream()
                    .filter(member -> !slot.isKey() || slot.map().get(member.name()) == null)
                    .forEach(member -> all.add(placed(member, typed, member.name() + colon)));
        }
        return all;
    }

    private Completion inPath(Members.Member member, OpenPath path, char quote) {
        return path.form() == OpenPath.Form.EXPRESSION_FIELD && member.name().contains("-")
                ? placed(member, from(path.start() - 1), OpenPath.inBrackets(member.name(), quote))
                : placed(member, from(path.start()), member.name());
    }

    private Range from(int start) {
        return new Range(analysis.source(), start, offset);
    }

    private static Completion placed(Members.Member member, Range range, String text) {
        return new Completion(member.name(), member.kind(), member.detail(), member.help(), range, text);
    }

    private List<Members.Member> keys(Slot slot) {
        Draft.DeclaredState state = slot.state();
        if (slot.path().equals("triggers/inputs")) {
            return Members.inputs(draft.inputs());
        }
        if (state != null && state.type().equals("call_workflow") && slot.isInStateAt("inputs")) {
            return Members.inputs(new Links(analysis).calleeInputs(state));
        }
        if (state != null && slot.isInStateAt("routes")) {
            return words(verdicts(state), Completion.Kind.KEY);
        }
        return Shapes.fields(slot.hint()).stream()
                .map(field -> new Members.Member(
                        field.name(),
                        Completion.Kind.KEY,
                        Descriptions.summary(field),
                        analysis.vocabulary().meaning(slot, field)))
                .toList();
    }

    /** The verdicts that a state spells out or its operation declares, and the default. */
    private Collection<String> verdicts(Draft.DeclaredState state) {
        Set<String> verdicts = new LinkedHashSet<>();
        Syntax keys = state.keys();
        for (Syntax item : keys.items(state.type().equals("approval") ? "options" : "cases")) {
            verdicts.add(item instanceof Syntax.Scalar word ? word.text() : item.text("case"));
        }
        if (verdicts.isEmpty() && state.type().equals("approval")) {
            verdicts.addAll(List.of("approve", "reject"));
        }
        if (state.type().equals("branch")) {
            verdicts.addAll(List.of("true", "false"));
        }
        Operation operation = analysis.vocabulary().operationOf(state);
        verdicts.addAll(operation == null ? List.of() : operation.verdicts());
        verdicts.add(Routes.DEFAULT);
        verdicts.removeIf(verdict -> verdict.isEmpty() || verdict.contains("{{"));
        return verdicts;
    }

    private List<Members.Member> values(Slot slot) {
        Draft.DeclaredState state = slot.state();
        Shape hint = Shapes.ofScalar(slot.hint());
        if (slot.namesState()) {
            return members.states();
        }
        if (hint instanceof Shape.Choice choice) {
            return words(choice.words(), Completion.Kind.VALUE);
        }
        if (hint == Shape.Simple.BOOLEAN) {
            return words(List.of("true", "false"), Completion.Kind.VALUE);
        }
        if (state != null && slot.path().startsWith(Slot.STATE + "/")) {
            return names(slot.path().substring(Slot.STATE.length() + 1), state);
        }
        return words(slot.path().equals("inputs/type") ? Grammar.INPUT_TYPES : List.of(), Completion.Kind.VALUE);
    }

    /** For the keys of a state whose value is text to the descriptors, but names one of a known set. */
    private List<Members.Member> names(String key, Draft.DeclaredState state) {
        Set<String> operations = analysis.vocabulary().operationNames();
        String module = Vocabulary.moduleOf(state) + ".";
        return switch (key) {
            case "type" -> described(analysis.vocabulary().typeNames().stream(), "");
            case "operation" -> described(operations.stream(), "");
            case "op" -> described(operations.stream().filter(name -> name.startsWith(module)), module);
            case "channel", "module" ->
                words(
                        operations.stream()
                                .map(name -> name.replaceFirst("\\..*", ""))
                                .toList(),
                        Completion.Kind.VALUE);
            case "provider", "fallback", "fallback/provider" ->
                words(Providers.builtInOptions().keySet(), Completion.Kind.VALUE);
            case "workflow" ->
                files(analysis.loader().catalog().list(brokenPack -> {}).stream()
                        .map(Catalog.Entry::origin));
            case "use_template" ->
                files(new Links(analysis)
                        .templateFolders().stream()
                                .flatMap(folder -> analysis.loader().catalog().inFolder(folder).stream()));
            default -> List.of();
        };
    }

    private List<Members.Member> described(Stream<String> names, String prefix) {
        return names.map(name -> new Members.Member(
                        name.substring(prefix.length()), Completion.Kind.VALUE, "", descriptions.ofType(name)))
                .toList();
    }

    private static List<Members.Member> files(Stream<Origin> origins) {
        return words(origins.map(Origin::name).toList(), Completion.Kind.FILE);
    }

    private static List<Members.Member> words(Collection<String> words, Completion.Kind kind) {
        return words.stream()
                .distinct()
                .map(word -> new Members.Member(word, kind, "", ""))
                .toList();
    }
}
