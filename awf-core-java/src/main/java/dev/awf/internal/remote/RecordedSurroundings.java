package dev.awf.internal.remote;

import dev.awf.internal.engine.Surroundings;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.expr.Expression;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.FileView;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.template.Roots;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.Fields;
import dev.awf.internal.value.Values;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A machine for code that is replayed, perhaps on another: each thing that is read of it is recorded. */
final class RecordedSurroundings implements Surroundings {
    private enum Mode {
        RECORDING,
        /** Nothing may be read: we want to know whether anything would be. */
        PROBING,
        /** Within a record, of which only the outcome is kept. */
        DIRECT
    }

    private static final class NeedsMachine extends RuntimeException {
        NeedsMachine() {
            super(null, null, false, false);
        }
    }

    private final Substrate substrate;
    private final Surroundings machine;
    private final Secrets secrets;
    private Mode mode = Mode.RECORDING;

    RecordedSurroundings(Substrate substrate, Surroundings machine, Secrets secrets) {
        this.substrate = substrate;
        this.machine = machine;
        this.secrets = secrets;
    }

    /** A condition that reads only the run's own values costs nothing. Of any other, only the answer is recorded. */
    @Override
    public boolean decide(BooleanSupplier condition) {
        mode = Mode.PROBING;
        try {
            return condition.getAsBoolean();
        } catch (NeedsMachine e) {
            mode = Mode.RECORDING;
            return Objects.equals(read(condition::getAsBoolean), true);
        } finally {
            mode = Mode.RECORDING;
        }
    }

    private @Nullable Object read(Supplier<@Nullable Object> reading) {
        if (mode == Mode.PROBING) {
            throw new NeedsMachine();
        }
        return mode == Mode.DIRECT ? reading.get() : valueOf(substrate.record(() -> outcomeOf(reading)));
    }

    private Map<String, @Nullable Object> outcomeOf(Supplier<@Nullable Object> reading) {
        DocBuilder outcome = new DocBuilder();
        mode = Mode.DIRECT;
        try {
            outcome.put("value", reading.get());
        } catch (Expression.StateNotRun e) {
            outcome.put("not_run", e.state());
        } catch (EvaluationException e) {
            outcome.put("unreadable", String.valueOf(e.getMessage()));
        } catch (InputsRefused e) {
            outcome.put("refused", String.valueOf(e.getMessage()));
        } catch (CodedException e) {
            Secrets here = Secrets.travelling(secrets.known());
            here.addByName(machine.environment());
            outcome.put("error", Wire.write(e, here));
        } finally {
            mode = Mode.RECORDING;
        }
        return outcome.build();
    }

    private static @Nullable Object valueOf(Doc outcome) {
        if (outcome.has("not_run")) {
            throw new Expression.StateNotRun(outcome.text("not_run"));
        }
        if (outcome.has("unreadable")) {
            throw new EvaluationException(outcome.text("unreadable"));
        }
        if (outcome.has("refused")) {
            throw new InputsRefused(outcome.text("refused"), null);
        }
        if (outcome.has("error")) {
            throw Wire.error(outcome.child("error"));
        }
        return outcome.get("value");
    }

    @Override
    public Map<String, String> environment() {
        return new AbstractMap<>() {
            @Override
            public boolean containsKey(Object name) {
                return Objects.equals(read(() -> machine.environment().containsKey(name)), true);
            }

            @Override
            public @Nullable String get(Object name) {
                return variables(name::equals).get(name);
            }

            @Override
            public Set<Entry<String, String>> entrySet() {
                return variables(name -> true).entrySet();
            }
        };
    }

    private Map<String, String> variables(Predicate<String> wanted) {
        Doc found = Doc.of(read(() -> {
            Map<String, String> all = new TreeMap<>(machine.environment());
            all.keySet().removeIf(wanted.negate());
            return all;
        }));
        Map<String, String> variables = new TreeMap<>();
        found.fields().keySet().forEach(name -> variables.put(name, found.text(name)));
        if (mode == Mode.RECORDING) {
            secrets.addByName(variables);
        }
        return variables;
    }

    @Override
    public Fields context() {
        return new Fields(Roots.CONTEXT, name -> read(() -> machine.context().get(name)));
    }

    @Override
    public FileView files(Origin origin) {
        FileView files = machine.files(origin);
        return new FileView() {
            @Override
            public Fields folders() {
                return new Fields(Roots.AWF, name -> read(() -> files.folders().get(name)));
            }

            @Override
            public String folder(String kind, String rest) {
                return Values.text(read(() -> files.folder(kind, rest)));
            }

            @Override
            public String readFile(String path) {
                return Values.text(read(() -> files.readFile(path)));
            }
        };
    }

    @Override
    public Origin find(String name, Origin caller) {
        return machine.find(name, caller);
    }

    @Override
    public WorkflowModel load(Origin origin) {
        return machine.load(origin);
    }

    /** An input's rules may ask whether a file exists. */
    @Override
    public Map<String, Object> checkInputs(WorkflowModel workflow, Map<String, Object> given) {
        return Wire.values(Doc.of(read(() -> machine.checkInputs(workflow, given))));
    }
}
