package dev.awf.internal.trigger;

import dev.awf.internal.run.Engine;
import java.util.List;
import java.util.function.Consumer;

/** Fires cron triggers in place of this process. */
public interface Timetable {
    /** Is told again and again of all the triggers that there are, from one thread. */
    void keep(List<Declared> triggers, Engine engine, Consumer<String> warn);
}
