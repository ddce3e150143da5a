package com.example.orders;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/** Types the requests of the manual's page on Spring, whose path is in {@code HOW_TO_PAGE}. Needs curl and PostgreSQL. */
@EnabledIfEnvironmentVariable(named = "HOW_TO_PAGE", matches = ".+")
class HowToTest {
    /** A command, and the line that it prints if there is one. */
    private static final Pattern EXCHANGE = Pattern.compile("(?m)^\\$ (.*)\\n([^$`].*|)");

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES)
    void eachRequestGetsTheAnswerThatThePageShows(@TempDir Path logs) throws Exception {
        String page = Files.readString(Path.of(System.getenv("HOW_TO_PAGE")));
        List<MatchResult> exchanges = EXCHANGE.matcher(page).results().toList();
        assertFalse(exchanges.isEmpty());
        try (Database database = new Database();
                Replica replica = new Replica(database, "1,2", logs)) {
            String address = replica.ready().address();
            for (MatchResult exchange : exchanges) {
                String printed = run(exchange.group(1).replace("localhost:8080", address));
                String shown = exchange.group(2);
                assertTrue(shown.isEmpty() ? printed.isEmpty() : printed.contains(shown), exchange.group() + printed);
            }
        }
    }

    private static String run(String command) throws Exception {
        Process process = new ProcessBuilder("/bin/sh", "-c", command).start();
        String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertEquals(0, process.waitFor(), command);
        return printed;
    }
}
