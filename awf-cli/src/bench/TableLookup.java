import dev.awf.Awf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The time of a datatable_get step, in a small table and a large one. Usage: java -cp 'lib/*' TableLookup.java */
public final class TableLookup {
    private static final int SMALL = 10_000;
    private static final int LARGE = 1_000_000;
    private static final int LOOKUPS = 5000;
    private static final int WARM_UP_ROUNDS = 3;
    private static final int ROUNDS = 9;
    private static final String WORKFLOW = """
            name: look
            inputs: [{name: keys, type: string, required: true}]
            data_tables:
              events:
                primary_key: [event]
                columns: [{name: event, type: string}, {name: note, type: string}]
            states:
              initial: make
              make: {type: datatable_exists, table: events, on_success: each}
              each: {type: for_each, items: "{{.inputs.keys}}", max_iterations: 100000, body: [get], on_complete: done}
              get: {type: datatable_get, table: events, key: "{{.loop.Item}}", routes: {not_found: missed, found: each}}
              done: {type: end, result: found}
              missed: {type: end, result: missed}
            """;

    private TableLookup() {}

    public static void main(String[] args) throws Exception {
        Path root = Files.createTempDirectory("awf-bench");
        try (Awf small = filled(root.resolve("small"), SMALL);
                Awf large = filled(root.resolve("large"), LARGE)) {
            List<double[]> rounds = new ArrayList<>();
            for (int round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
                rounds.add(new double[] {micros(small, SMALL, round), micros(large, LARGE, round)});
            }
            List<double[]> measured = rounds.subList(WARM_UP_ROUNDS, rounds.size());
            double ratio = median(measured.stream().map(round -> round[1] / round[0]));
            System.out.printf(
                    "%,9d rows: %.0f microseconds a step%n",
                    SMALL, median(measured.stream().map(round -> round[0])));
            System.out.printf(
                    "%,9d rows: %.0f microseconds a step%n",
                    LARGE, median(measured.stream().map(round -> round[1])));
            System.out.printf("%.2fx; at most 2x: %s%n", ratio, ratio <= 2 ? "met" : "MISSED");
        } finally {
            delete(root);
        }
    }

    private static double median(Stream<Double> values) {
        return values.sorted().toList().get(ROUNDS / 2);
    }

    /** A run makes the table. Its rows then come in one statement, since a million steps would take minutes. */
    private static Awf filled(Path folder, int rows) throws IOException, InterruptedException, SQLException {
        Files.writeString(Files.createDirectories(folder).resolve("look.yaml"), WORKFLOW);
        Awf awf = Awf.builder().workingDirectory(folder).storage(folder).build();
        look(awf, "[\"none\"]", "missed");
        try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("tables.db"));
                Statement fill = database.createStatement()) {
            fill.executeUpdate("""
                    WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT %d)
                    INSERT INTO t1_events (event, note, created_at, updated_at)
                    SELECT 'event-' || i, hex(randomblob(25)), at, at FROM n, (SELECT '2026-01-01T00:00:00.000000000Z' AS at);
                    PRAGMA wal_checkpoint(TRUNCATE)
                    """.formatted(rows));
        }
        return awf;
    }

    private static double micros(Awf awf, int rows, int seed) throws InterruptedException {
        String keys = new Random(seed)
                .ints(LOOKUPS, 0, rows)
                .mapToObj(i -> "\"event-" + i + "\"")
                .collect(Collectors.joining(",", "[", "]"));
        long start = System.nanoTime();
        look(awf, keys, "found");
        return (System.nanoTime() - start) / 1e3 / LOOKUPS;
    }

    private static void look(Awf awf, String keys, String expected) throws InterruptedException {
        String result =
                awf.start("look.yaml", Map.of("keys", keys)).await().result().orElse("no result");
        if (!result.equals(expected)) {
            throw new IllegalStateException("the run gave " + result + ", not " + expected);
        }
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
