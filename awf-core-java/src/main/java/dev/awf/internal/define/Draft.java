package dev.awf.internal.define;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.InputCodec;
import dev.awf.internal.model.State;
import dev.awf.internal.project.Definition;
import dev.awf.internal.source.Position;
import dev.awf.internal.source.Problems;
import dev.awf.internal.step.StepCall;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A workflow while it is being defined. A mistake is noted rather than thrown, so that all are told at once. */
public final class Draft {
    final Keys top = new Keys(this, "the workflow");
    final Keys start = new Keys(this, "the workflow");
    final Map<String, StateDraft> states = new LinkedHashMap<>();
    final Markers markers = new Markers();
    final Problems problems = new Problems();
    private final List<Definition> callees = new ArrayList<>();
    private final Map<String, InputCodec> codecs = new HashMap<>();
    private volatile @Nullable Nesting nesting;

    public Draft(String name) {
        top.set("name", name);
    }

    public Keys top() {
        return top;
    }

    /** A map that stands in one of the workflow's lists. */
    public Keys keys(String owner) {
        return new Keys(this, owner);
    }

    public StateDraft state(String name, String type) {
        StateDraft state = new StateDraft(name, type, new Keys(this, State.label(name)).set("type", type));
        if (name.equals("initial") || name.isEmpty()) {
            reject("a state cannot be called '" + name + "'", "choose another name");
        } else if (states.putIfAbsent(name, state) != null) {
            reject(
                    "the name '" + name + "' is used twice",
                    "it is also on line " + states.get(name).keys().at.line());
        }
        return state;
    }

    public void startAt(Object state) {
        start.set("initial", state);
    }

    public void codec(String input, InputCodec codec) {
        codecs.put(input, codec);
    }

    public void calls(Definition callee) {
        callees.add(callee);
    }

    /** Notes a mistake on the line of the program that is running now. */
    public void reject(String message, String hint) {
        reject(Caller.position(), message, hint);
    }

    public void reject(Position at, String message, String hint) {
        if (nesting != null) {
            throw new IllegalArgumentException(message + (hint.isEmpty() ? "" : "; " + hint));
        }
        problems.error(ErrorCode.INVALID_VALUE, at, message, hint);
    }

    /** What stands for a term in text, until the workflow is built. */
    public String marker(Term term) {
        if (nesting != null) {
            throw new IllegalStateException("a reference has no text of its own once its workflow is built;"
                    + " in a code step, read its value: ref.value in Kotlin, step.get(ref) in Java");
        }
        return markers.of(term);
    }

    /** What stands for a state in text: only its name once the workflow is built, and before that a mistake. */
    public String mention(StateDraft state) {
        return nesting != null
                ? State.label(state.name())
                : markers.of(new Term.Broken(this, State.label(state.name()) + " is not a value; use its output"));
    }

    void checkOpen() {
        if (nesting != null) {
            throw new IllegalStateException("the workflow is already built, and cannot be changed");
        }
    }

    /** A term's value while a state of the built workflow runs; null if it has none. */
    public @Nullable Object read(Term term, StepCall call) {
        if (term.draft() != this) {
            throw new IllegalArgumentException("the reference belongs to another workflow");
        }
        return term.evaluate(
                call.work().scope(), requireNonNull(nesting).around(call.work().state(), false));
    }

    /** Ends the defining. The result has still to be validated. */
    public Definition finish(Problems found) {
        checkOpen();
        Nesting loops = new Nesting(states.values());
        Definition definition = new Definition(new Lowering(this, loops).workflow(), callees, codecs);
        Set<String> names = new HashSet<>();
        for (Definition each : definition.withCallees()) {
            if (!names.add(each.name())) {
                reject(
                        each.tree().position(),
                        "two different workflows are called '" + each.name() + "'",
                        "rename one");
            }
        }
        problems.inOrder().forEach(found::add);
        nesting = loops;
        return definition;
    }
}
