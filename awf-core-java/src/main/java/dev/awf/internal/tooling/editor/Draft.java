package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.value.Limits;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.loading.load.Grammar;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.steps.agent.Providers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a buffer says so far, whether or not it parses: its states and inputs, and a {@link Slot} for each scalar. */
final class Draft {
    static final Field USE_TEMPLATE = Field.optional("use_template", Shape.Simple.TEXT);
    private static final Field PARAMETERS = Field.optional("parameters", new Shape.MapOf(Shape.Simple.VALUE));
    private static final Shape STATES = Shape.Group.of(Field.required("initial", Shape.Simple.STATE));
    private static final Set<String> ARGUMENTS = Set.of("inputs", "operation_inputs", "args");

    /** Aliases can make a short text stand for a huge tree, so no more nodes than this are visited. */
    private static final int MAX_NODES = 200_000;

    /**
     * A state as it is written.
     *
     * @param type its descriptor's name, or empty if that is unknown
     * @param owner the parallel in whose {@code steps} it stands, if it does
     */
    record DeclaredState(Syntax.Scalar name, String type, Syntax keys, Syntax.@Nullable Scalar owner) {}

    /** An input as it is written. */
    record DeclaredInput(Syntax.Scalar name, Syntax keys) {}

    private final Vocabulary vocabulary;
    private final Syntax root;
    private final List<DeclaredState> states = new ArrayList<>();
    private final List<Slot> slots = new ArrayList<>();
    private final Set<Syntax.Scalar> declared = new HashSet<>();
    private int visited;
    private int depth;

    Draft(String text, Vocabulary vocabulary) {
        this.vocabulary = vocabulary;
        root = TolerantYaml.read(text);
        Shape workflow = new Shape.Group(Grammar.WORKFLOW);
        visit(root, new Place("", workflow, workflow, null), root);
    }

    Syntax root() {
        return root;
    }

    List<DeclaredState> states() {
        return states;
    }

    List<DeclaredInput> inputs() {
        return inputsOf(root);
    }

    static List<DeclaredInput> inputsOf(Syntax workflow) {
        List<DeclaredInput> inputs = new ArrayList<>();
        for (Syntax input : workflow.items("inputs")) {
            if (input.get("name") instanceof Syntax.Scalar name && !name.text().isBlank()) {
                inputs.add(new DeclaredInput(name, input));
            }
        }
        return inputs;
    }

    @Nullable
    DeclaredState state(String name) {
        return states.stream()
                .filter(state -> state.name().text().equals(name))
                .findFirst()
                .orElse(null);
    }

    @Nullable
    DeclaredInput input(String name) {
        return inputs().stream()
                .filter(input -> input.name().text().equals(name))
                .findFirst()
                .orElse(null);
    }

    List<Slot> slots() {
        return slots;
    }

    /** The key or value that a cursor touches; null if it touches none. */
    @Nullable
    Slot slotAt(int offset) {
        return slots.stream()
                .filter(slot -> !slot.scalar().text().isEmpty() && slot.scalar().touches(offset))
                .findFirst()
                .orElse(null);
    }

    /** Whether the map at this path can hold an operation's arguments. */
    static boolean isArguments(String path) {
        return path.startsWith(Slot.STATE + "/") && ARGUMENTS.contains(path.substring(Slot.STATE.length() + 1));
    }

    private record Place(
            String path, Shape shape, Shape hint, @Nullable DeclaredState state) {
        Slot slot(Syntax.Scalar scalar, boolean isKey, Syntax map) {
            return new Slot(scalar, isKey, path, shape, hint, map, state);
        }
    }

    private void visit(Syntax node, Place place, Syntax holder) {
        if (++visited > MAX_NODES || depth > Limits.NESTING) {
            return;
        }
        depth++;
        if (node instanceof Syntax.Scalar scalar) {
            slots.add(place.slot(scalar, false, holder));
        } else if (node instanceof Syntax.Sequence list) {
            Place item =
                    new Place(place.path(), Shapes.ofItem(place.shape()), Shapes.ofItem(place.hint()), place.state());
            list.items().forEach(each -> visit(each, item, holder));
        } else {
            for (Syntax.Entry entry : node.entries()) {
                slots.add(place.slot(entry.key(), true, node));
                visitEntry(entry, place, node);
            }
        }
        depth--;
    }

    private void visitEntry(Syntax.Entry entry, Place place, Syntax map) {
        String key = entry.key().text();
        String path = place.path().isEmpty() ? key : place.path() + "/" + key;
        DeclaredState state = place.state();
        if (place.path().equals("states") && !key.equals("initial")) {
            visitState(entry.key(), entry.value(), null);
        } else if (state != null && state.type().equals("parallel") && path.equals(Slot.STATE + "/steps")) {
            for (Syntax branch : entry.value().items()) {
                Syntax.Scalar nameless = new Syntax.Scalar("", branch.start(), ' ');
                visitState(branch.get("name") instanceof Syntax.Scalar name ? name : nameless, branch, state.name());
            }
        } else if (state != null && state.type().equals(key) && path.equals(Slot.STATE + "/call_workflow")) {
            visit(entry.value(), place, map);
        } else {
            Shape shape = path.equals("states") ? STATES : Shapes.under(place.shape(), key, map);
            Shape hint = path.equals("states") ? STATES : hint(path, state, map, Shapes.under(place.hint(), key, null));
            visit(entry.value(), new Place(path, shape, hint, state), map);
        }
    }

    private Shape hint(String path, @Nullable DeclaredState state, Syntax map, Shape declared) {
        Operation operation = state != null && isArguments(path) ? vocabulary.operationOf(state) : null;
        if (state != null && operation != null && !operation.shortForm().equals(state.type())) {
            return new Shape.Group(operation.descriptor().fields());
        }
        List<Field> options = state != null && path.endsWith("/options")
                ? Providers.builtInOptions().get(map.text("provider"))
                : null;
        return options == null ? declared : new Shape.Group(options);
    }

    private void visitState(Syntax.Scalar name, Syntax keys, Syntax.@Nullable Scalar owner) {
        if (!declared.add(name)) {
            return; // An alias leads to it again.
        }
        boolean templated = keys.get(USE_TEMPLATE.name()) != null;
        boolean isStep = owner != null && !templated && keys.get("type") == null;
        Descriptor type = vocabulary.type(isStep ? Hook.STEP_TYPE : keys.text("type"));
        DeclaredState state = new DeclaredState(name, type == null ? "" : type.name(), keys, owner);
        if (!name.text().isEmpty()) {
            states.add(state);
        }
        List<Field> besides = new ArrayList<>();
        if (owner != null) {
            besides.add(Field.required("name", Shape.Simple.TEXT));
        }
        if (templated || type == null) {
            besides.addAll(templated ? List.of(USE_TEMPLATE, PARAMETERS) : List.of(USE_TEMPLATE));
        }
        List<Field> read = type == null ? vocabulary.allFields() : Grammar.fields(type);
        List<Field> offered = type == null ? Grammar.WORKING_STATE : withArguments(read, state);
        Shape shape = new Shape.Group(Field.concat(besides, read));
        visit(keys, new Place(Slot.STATE, shape, new Shape.Group(Field.concat(besides, offered)), state), keys);
    }

    /** An operation's own type takes any value under each key, and only the operation says what belongs there. */
    private List<Field> withArguments(List<Field> fields, DeclaredState state) {
        Operation operation = vocabulary.operationOf(state);
        if (operation == null || !operation.shortForm().equals(state.type())) {
            return fields;
        }
        Shape arguments = new Shape.Group(operation.descriptor().fields());
        return fields.stream()
                .map(field -> Objects.requireNonNullElse(Shapes.field(arguments, field.name()), field))
                .toList();
    }
}
