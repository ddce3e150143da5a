package dev.awf.internal.tooling.stub;

import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.LoopItems;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of a map that is stubbed as a whole. */
final class MapStandIn {
    private MapStandIn() {}

    /** That of a map with no items. */
    static Map<String, @Nullable Object> emptyResponse() {
        return response(List.of(), List.of());
    }

    /** A JSON list is the results of the map's first items. A JSON object gives fields of the response. */
    static StepResult result(String json, Action.ItemMap map, StepCall call) {
        Object given = JsonReader.readOr(json, null);
        if (!(given instanceof List || given instanceof Map)) {
            throw new IllegalArgumentException(
                    "a map's is a JSON list of its results, or a JSON object with fields of its response");
        }
        Map<String, @Nullable Object> fields = Values.map(given instanceof List ? Map.of("results", given) : given);
        List<@Nullable Object> results = Values.list(fields.get("results"));
        Map<String, @Nullable Object> response = response(items(map, call), results);
        response.putAll(fields);
        return StepResult.builder()
                .output(call.spool().keep(Json.write(results)))
                .response(response)
                .build();
    }

    private static List<? extends @Nullable Object> items(Action.ItemMap map, StepCall call) {
        Object rendered = map.items().render(call.work().scope());
        return rendered instanceof List<?> list
                ? list
                : LoopItems.fromText(Values.text(rendered), map.items().node().position());
    }

    private static Map<String, @Nullable Object> response(
            List<? extends @Nullable Object> items, List<@Nullable Object> results) {
        List<Object> rows = new ArrayList<>();
        for (int index = 0; index < results.size(); index++) {
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            row.put("index", index);
            row.put("item", index < items.size() ? items.get(index) : null);
            row.put("status", "completed");
            row.put("result", results.get(index));
            row.put("error", "");
            row.put("branch", "");
            row.put("tokens_used", 0);
            row.put("cost_usd", 0);
            rows.add(row);
        }
        return new DocBuilder()
                .put("items", rows)
                .put("results", results)
                .put("branches", List.of())
                .put("succeeded", results.size())
                .put("failed", 0)
                .build();
    }
}
