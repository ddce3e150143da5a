package dev.awf.internal.run;

import dev.awf.internal.cron.Tick;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.load.Loader;
import org.jspecify.annotations.Nullable;

/** What carries runs in place of this process, which then only starts, reads and steers them. */
public interface Elsewhere {
    RunStore store();

    Driver driver(Loader loader);

    /** Null unless a schedule started the run. */
    @Nullable
    Tick tickOf(RunRecord run);
}
