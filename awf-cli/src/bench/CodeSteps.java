import dev.awf.Awf;
import dev.awf.workflow.CodeState;
import dev.awf.workflow.Condition;
import dev.awf.workflow.ValueType;
import dev.awf.workflow.WhileState;
import dev.awf.workflow.Workflow;
import dev.awf.workflow.WorkflowBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Code steps a second, in memory and on SQLite, beside bare commits. Usage: java -cp 'lib/*' CodeSteps.java */
public final class CodeSteps {
    private static final int ROUNDS = 5;

    /** Each step reads what the last one returned. */
    public record Tally(int steps, String note) {}

    private CodeSteps() {}

    public static void main(String[] args) throws Exception {
        Map<String, Callable<Double>> measures = new LinkedHashMap<>();
        measures.put("memory 10,000", () -> steps(Awf.builder(), 10_000));
        measures.put("memory 100,000", () -> steps(Awf.builder(), 100_000));
        measures.put(
                "SQLite 10,000", () -> inFolder(folder -> steps(Awf.builder().storage(folder), 10_000)));
        measures.put(
                "SQLite 100,000", () -> inFolder(folder -> steps(Awf.builder().storage(folder), 100_000)));
        measures.put("bare commits", () -> inFolder(folder -> commits(folder, 10_000)));
        Map<String, List<Double>> rates = new LinkedHashMap<>();
        for (int round = 0; round <= ROUNDS; round++) {
            for (Map.Entry<String, Callable<Double>> measure : measures.entrySet()) {
                double rate = measure.getValue().call();
                if (round > 0) { // The first round warms the JVM up.
                    rates.computeIfAbsent(measure.getKey(), first -> new ArrayList<>())
                            .add(rate);
                }
            }
        }
        Map<String, Double> medians = new LinkedHashMap<>();
        rates.forEach(
                (name, all) -> medians.put(name, all.stream().sorted().toList().get(ROUNDS / 2)));
        medians.forEach((name, rate) -> System.out.printf("%-15s %,9.0f a second%n", name, rate));
        verdict("20,000 a second in memory", medians.get("memory 100,000") >= 20_000);
        verdict(
                "4,000 a second on SQLite, or half the bare commits",
                medians.get("SQLite 100,000") >= Math.min(4000, medians.get("bare commits") / 2));
        for (String store : List.of("memory", "SQLite")) {
            double growth = medians.get(store + " 10,000") / medians.get(store + " 100,000");
            verdict(
                    "a step of 100,000 in %s costs %.2fx one of 10,000; at most 1.2x".formatted(store, growth),
                    growth <= 1.2);
        }
    }

    private static void verdict(String target, boolean met) {
        System.out.println(target + ": " + (met ? "met" : "MISSED"));
    }

    private static double steps(Awf.Builder builder, int count) throws InterruptedException {
        WorkflowBuilder w = Workflow.builder("tally");
        CodeState<Tally> add = w.code("add", ValueType.of(Tally.class));
        add.runs(step -> new Tally(step.find(add.result()).map(Tally::steps).orElse(0) + 1, "one more"));
        WhileState again = w.loop("again");
        again.asLongAs(Condition.below(again.index(), count)).body(add);
        w.start(again).then(w.success("done").result(add.result()));
        Workflow tally = w.build();
        try (Awf awf = builder.build()) {
            long start = System.nanoTime();
            if (awf.start(tally).await().result(Tally.class).steps() != count) {
                throw new IllegalStateException("steps were lost");
            }
            return count * 1e9 / (System.nanoTime() - start);
        }
    }

    private static double commits(Path folder, int count) throws SQLException {
        try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("bare.db"));
                Statement setUp = database.createStatement()) {
            setUp.executeUpdate("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; CREATE TABLE t (data TEXT)");
            try (PreparedStatement insert = database.prepareStatement("INSERT INTO t VALUES (?)")) {
                long start = System.nanoTime();
                for (int i = 0; i < count; i++) {
                    insert.setString(1, "x".repeat(200));
                    insert.executeUpdate();
                }
                return count * 1e9 / (System.nanoTime() - start);
            }
        }
    }

    private interface Measure {
        double in(Path folder) throws Exception;
    }

    private static double inFolder(Measure measure) throws Exception {
        Path folder = Files.createTempDirectory("awf-bench");
        try {
            return measure.in(folder);
        } finally {
            delete(folder);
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
