package dev.awf.internal.remote;

import dev.awf.internal.engine.Snapshot;
import dev.awf.internal.journal.Event;
import dev.awf.internal.model.Hook;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.step.Invocation;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.Work;
import dev.awf.internal.value.DocBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a {@link Performer} needs for an attempt. Its templates are not rendered: that is done where it runs.
 *
 * @param bundleName where the bundle is on the volume
 */
record Orders(String runId, Brief brief, String bundleName, Bundle bundle, Registry registry, Secrets secrets) {
    /** {@code answer} is null unless the step has asked, and empty if nobody has answered in time. */
    Map<String, @Nullable Object> write(Work work, List<Event> memos, @Nullable Map<String, @Nullable Object> answer) {
        List<Object> chain = new ArrayList<>();
        for (Invocation around : work.invocation().chain()) {
            chain.add(Map.of("workflow", bundle.number(around.workflow().origin()), "path", around.path()));
        }
        long limit = work.cancellation().limit().toNanos();
        return new DocBuilder()
                .put("run", runId)
                .put("resumes", brief.resumes())
                .put("bundle", bundleName)
                .put("chain", chain)
                .put("path", work.path())
                .put("state", work.state())
                .putIfAny(
                        "hook",
                        work.hook()
                                ? Bundle.hooks(work.workflow())
                                        .indexOf(new Hook(work.task().settings()))
                                : null)
                .put("scope", Snapshot.take(work, Reads.of(work.task(), registry)))
                .putIfAny("timed", work.timed())
                .putIfAny("limit_ns", limit == 0 ? null : limit)
                .putIfAny("secrets", secrets.known())
                .putIfAny("memos", work.task().type().equals(Hook.STEP_TYPE) ? null : Wire.writeAll(memos))
                .putIfAny("traceparent", brief.traceparent())
                .put("answer", answer)
                .build();
    }
}
