package dev.awf.internal.tooling.test;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.source.Problem;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** The XML report that CI servers read, with a suite for each file. */
public final class JUnitReport {
    private JUnitReport() {}

    public static void write(Path file, List<CaseResult> results) {
        write(file, results, "failure");
    }

    /** For files that could not run: each error is a case, so that no earlier report is taken for this one. */
    public static void writeInvalid(Path file, List<Problem> problems) {
        List<CaseResult> errors = Problem.errors(problems).stream()
                .map(problem -> new CaseResult(
                        problem.position().source().name(),
                        problem.position().line(),
                        problem.message(),
                        Duration.ZERO,
                        problem.summary()))
                .toList();
        write(file, errors, "error");
    }

    /** {@code element} is that of a case which has not passed. */
    private static void write(Path file, List<CaseResult> results, String element) {
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml.append("<testsuites").append(totals(results, element)).append(">\n");
        results.stream()
                .collect(Collectors.groupingBy(CaseResult::file, LinkedHashMap::new, Collectors.toList()))
                .forEach((name, cases) -> {
                    xml.append("  <testsuite" + attribute("name", name) + totals(cases, element) + ">\n");
                    cases.forEach(result -> xml.append(testCase(result, element)));
                    xml.append("  </testsuite>\n");
                });
        xml.append("</testsuites>\n");
        try {
            Path folder = file.getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.write(file, xml.toString().getBytes(UTF_8));
        } catch (IOException e) {
            throw CodedException.writing(file, e);
        }
    }

    private static String totals(List<CaseResult> results, String element) {
        long bad = results.stream().filter(result -> !result.passed()).count();
        return attribute("tests", results.size())
                + attribute("failures", element.equals("failure") ? bad : 0)
                + attribute("errors", element.equals("error") ? bad : 0)
                + time(results.stream().map(CaseResult::time).reduce(Duration.ZERO, Duration::plus));
    }

    private static String testCase(CaseResult result, String element) {
        String start = "    <testcase" + attribute("name", result.name()) + attribute("classname", result.file())
                + attribute("file", result.file()) + attribute("line", result.line()) + time(result.time());
        if (result.passed()) {
            return start + "/>\n";
        }
        String firstLine = result.message().lines().findFirst().orElse("");
        return start + ">\n      <" + element + attribute("message", firstLine) + ">" + escaped(result.message()) + "</"
                + element + ">\n    </testcase>\n";
    }

    private static String time(Duration time) {
        return attribute("time", BigDecimal.valueOf(time.toMillis(), 3).toPlainString());
    }

    private static String attribute(String name, Object value) {
        return " " + name + "=\"" + escaped(value.toString()).replace("\n", "&#10;") + "\"";
    }

    /** XML has no way to write most control characters, or half of a surrogate pair. */
    private static String escaped(String text) {
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(c -> {
            if ("&<>\"\t\r".indexOf(c) >= 0) {
                out.append("&#").append(c).append(';');
            } else {
                boolean allowed = c == '\n' || (c >= ' ' && c < 0xD800) || (c >= 0xE000 && c != 0xFFFE && c != 0xFFFF);
                out.appendCodePoint(allowed ? c : 0xFFFD);
            }
        });
        return out.toString();
    }
}
