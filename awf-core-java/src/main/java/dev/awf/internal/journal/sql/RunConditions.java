package dev.awf.internal.journal.sql;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A {@link RunQuery} as a condition on the table of runs. It does not tell running from interrupted. */
final class RunConditions {
    private final List<String> conditions = new ArrayList<>(List.of("TRUE"));
    private final List<Object> values = new ArrayList<>();

    RunConditions(RunQuery query, Dialect dialect, ProjectPaths projects) {
        RunQuery.Filter filter = query.filter();
        addNames(filter, dialect);
        addTimes(filter);
        addStatuses(filter.statuses());
        if (filter.directory() != null) {
            add("directory = ?", projects.stored(filter.directory()));
        }
        if (filter.ownerKind() != null) {
            add("carrier = ?", filter.ownerKind().label());
        }
        if (filter.asking()) {
            add("EXISTS (SELECT 1 FROM questions WHERE run = number AND NOT closed AND verdict IS NULL)");
        }
        if (!filter.blockedBy().isEmpty()) {
            add("blocked_by = ?", filter.blockedBy());
        }
        for (Map.Entry<String, String> label : filter.labels()) {
            add("number IN (SELECT run FROM labels WHERE name = ? AND value = ?)", label.getKey(), label.getValue());
        }
        for (Map.Entry<String, String> input : filter.inputs()) {
            add("number IN (SELECT run FROM inputs WHERE name = ? AND value = ?)", input.getKey(), input.getValue());
            if (Secrets.isSecretName(input.getKey())) {
                add("FALSE");
            }
        }
    }

    private void addNames(RunQuery.Filter filter, Dialect dialect) {
        List<String> ids = filter.ids();
        if (ids != null && ids.size() == 1) {
            add("id = ?", ids.get(0));
        } else if (ids != null) {
            add("id IN " + dialect.textsOf("?"), Json.write(ids));
        }
        if (!filter.idPrefix().isEmpty()) {
            add("id >= ? AND id < ?", filter.idPrefix(), filter.idPrefix() + "~");
        }
        if (!filter.workflow().isEmpty()) {
            add("? IN (workflow_name, ran_as)", filter.workflow());
        }
        if (filter.version() != null) {
            add("version = ?", filter.version());
        }
    }

    private void addTimes(RunQuery.Filter filter) {
        if (!filter.since().equals(Instant.EPOCH)) {
            add("started_at >= ?", filter.since().toEpochMilli());
        }
        if (!filter.until().equals(Instant.MAX)) {
            add("started_at <= ?", filter.until().toEpochMilli());
        }
        if (!filter.afterId().isEmpty()) {
            add(
                    "(started_at < ? OR number < (SELECT number FROM runs WHERE id = ?))",
                    filter.until().toEpochMilli(),
                    filter.afterId());
        }
    }

    private void addStatuses(Set<RunStatus> any) {
        if (!any.isEmpty()) {
            String stored = any.stream()
                    .map(status -> "'" + status.stored().label() + "'")
                    .sorted()
                    .collect(Collectors.joining(","));
            add("status IN (" + stored + ")"
                    + (any.stream().noneMatch(RunStatus::hasEnded) ? " AND ended_at IS NULL" : ""));
        }
    }

    void add(String condition, Object... parameters) {
        conditions.add(condition);
        Collections.addAll(values, parameters);
    }

    String fromWhere() {
        return " FROM runs WHERE " + String.join(" AND ", conditions);
    }

    Object[] parameters(Object... further) {
        List<Object> all = new ArrayList<>(values);
        Collections.addAll(all, further);
        return all.toArray();
    }
}
