import dev.awf.skill.SkillCatalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Times a scan of 1,000 skills beside reading their files, and weighs the catalog. docs/performance.md has the method. */
public final class SkillScan {
    private static final int SKILLS = 1000;
    private static final int WARM_UP = 150;
    private static final int ROUNDS = 51;
    private static final int BODY_BYTES = 8 << 10;

    private SkillScan() {}

    public static void main(String[] args) throws Exception {
        boolean met = measure("a tenth with nested YAML", 10) <= 3;
        measure("all with nested YAML", 1);
        long small = weigh(BODY_BYTES);
        long large = weigh(8 * BODY_BYTES);
        System.out.printf(
                "held by the catalog: %d KiB with 8 KiB bodies, %d KiB with 64 KiB bodies%n", small >> 10, large >> 10);
        System.exit(met && large < small + SKILLS * 256L ? 0 : 1);
    }

    /** Gives the scan's time as a multiple of reading the files. */
    private static double measure(String title, int nestedEvery) throws Exception {
        Path root = Files.createTempDirectory("awf-bench");
        try {
            List<Path> files = write(root, nestedEvery, BODY_BYTES);
            List<Callable<Integer>> work =
                    List.of(() -> scan(root).skills().size(), () -> read(files), () -> read(walk(root)));
            double[][] millis = new double[work.size()][ROUNDS];
            for (int round = -WARM_UP; round < ROUNDS; round++) {
                for (int i = 0; i < work.size(); i++) {
                    long start = System.nanoTime();
                    if (work.get(i).call() != SKILLS) {
                        throw new IllegalStateException("some skills were missed");
                    }
                    millis[i][Math.max(0, round)] = (System.nanoTime() - start) / 1e6;
                }
            }
            double scan = median(millis[0]);
            double read = median(millis[1]);
            double walk = median(millis[2]);
            System.out.printf(
                    "%s: scan %.1f ms; read %.1f ms (%.2fx); find and read %.1f ms (%.2fx)%n",
                    title, scan, read, scan / read, walk, scan / walk);
            return scan / read;
        } finally {
            delete(root);
        }
    }

    private static long weigh(int bodyBytes) throws IOException {
        Path root = Files.createTempDirectory("awf-bench");
        try {
            write(root, 10, bodyBytes);
            List<SkillCatalog> holder = new ArrayList<>(List.of(scan(root)));
            heap(); // The first reading still counts what earlier work left.
            long with = heap();
            holder.clear();
            return with - heap();
        } finally {
            delete(root);
        }
    }

    private static SkillCatalog scan(Path root) {
        SkillCatalog catalog = SkillCatalog.builder().directory("bench", root).scan();
        if (!catalog.warnings().isEmpty()) {
            throw new IllegalStateException(catalog.warnings().get(0));
        }
        return catalog;
    }

    private static int read(List<Path> files) throws IOException {
        int read = 0;
        for (Path file : files) {
            read += Files.readString(file).isEmpty() ? 0 : 1;
        }
        return read;
    }

    private static List<Path> walk(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.filter(path -> path.endsWith("SKILL.md")).toList();
        }
    }

    private static List<Path> write(Path root, int nestedEvery, int bodyBytes) throws IOException {
        String line = "Follow these instructions, one step after the other.\n";
        List<Path> files = new ArrayList<>();
        for (int i = 0; i < SKILLS; i++) {
            String front = "name: skill-" + i + "\ndescription: "
                    + "Does one thing well, when it is asked for. ".repeat(5) + i + "\nlicense: MIT\n"
                    + (i % nestedEvery == 0 ? "metadata:\n  version: 1.2.0\n  tags: [one, two]\n" : "");
            Path file = Files.createDirectory(root.resolve("skill-" + i)).resolve("SKILL.md");
            files.add(Files.writeString(file, "---\n" + front + "---\n" + line.repeat(bodyBytes / line.length())));
        }
        return files;
    }

    private static double median(double[] values) {
        Arrays.sort(values);
        return values[values.length / 2];
    }

    private static long heap() {
        for (int i = 0; i < 4; i++) {
            System.gc();
        }
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    private static void delete(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
