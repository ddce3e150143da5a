package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.runtime.request.MaskedInputs;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The inputs that a list shows of a cluster's runs. It remembers those of the runs last listed. Safe for any thread. */
final class ListedInputs {
    /** A summary is written again with each change of its run's status, so it has to stay small. */
    private static final int MAX_CHARS = 2048;

    private static final int MAX_RUNS = 2000;

    private final Cluster cluster;
    private final Map<String, Map<String, String>> byRun = new LinkedHashMap<>(16, 1, true);

    ListedInputs(Cluster cluster) {
        this.cluster = cluster;
    }

    /** What a summary keeps of a start's inputs: the short ones as masked text, in the order of their names while they fit. */
    static Map<String, String> of(Doc startData) {
        Map<String, String> kept = new TreeMap<>();
        int room = MAX_CHARS;
        for (var input : MaskedInputs.of(startData.child("inputs").fields(), List.of(), Secrets::show)
                .entrySet()) {
            if (input.getValue() == null || startData.texts("withheld").contains(input.getKey())) {
                continue;
            }
            String text = input.getValue() instanceof String plain ? plain : Json.write(input.getValue());
            int size = input.getKey().length() + text.length();
            if (text.length() <= RunQuery.MAX_INPUT_CHARS && size <= room) {
                kept.put(input.getKey(), text);
                room -= size;
            }
        }
        return kept;
    }

    synchronized void remember(Cluster.Execution listed) {
        byRun.put(listed.runId(), listed.summary().listedInputs());
        if (byRun.size() > MAX_RUNS) {
            byRun.remove(byRun.keySet().iterator().next());
        }
    }

    /** The cluster is asked only about runs that no list has just had. */
    Map<String, Map<String, String>> find(List<String> ids) {
        Map<String, Map<String, String>> found = remembered(ids);
        for (String id : ids) {
            Cluster.Execution execution = found.containsKey(id) ? null : cluster.latest(id);
            if (execution != null) {
                found.put(id, execution.summary().listedInputs());
            }
        }
        return found;
    }

    private synchronized Map<String, Map<String, String>> remembered(List<String> ids) {
        Map<String, Map<String, String>> found = new HashMap<>();
        for (String id : ids) {
            Map<String, String> inputs = byRun.get(id);
            if (inputs != null) {
                found.put(id, inputs);
            }
        }
        return found;
    }
}
