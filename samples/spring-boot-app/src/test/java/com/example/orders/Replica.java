package com.example.orders;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The application in a process of its own. */
final class Replica implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern LISTENING = Pattern.compile("Tomcat started on port (\\d+)");

    private final Path log;
    private final Process process;
    private int port;

    Replica(Database database, String versions, Path logs) throws IOException {
        log = Files.createTempFile(logs, "replica", ".log");
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx256m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        OrderApplication.class.getName(),
                        "--server.address=127.0.0.1",
                        "--server.port=0",
                        "--spring.datasource.url=" + database.url + "&ApplicationName=" + name(),
                        "--spring.mvc.async.request-timeout=5m",
                        "--shop.versions=" + versions,
                        "--shop.return-period=1s")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    /** What the database knows it by. */
    String name() {
        return log.getFileName().toString();
    }

    /** Waits until it listens. */
    Replica ready() throws IOException, InterruptedException {
        while (port == 0) {
            boolean alive = process.isAlive();
            String text = log();
            assertTrue(alive, text);
            Matcher listening = LISTENING.matcher(text);
            if (listening.find()) {
                port = Integer.parseInt(listening.group(1));
            } else {
                Thread.sleep(100);
            }
        }
        return this;
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    CompletableFuture<HttpResponse<String>> get(String path) {
        return HTTP.sendAsync(request(path).build(), HttpResponse.BodyHandlers.ofString());
    }

    /** Gives the answer's status. */
    int post(String path, String json) throws IOException, InterruptedException {
        HttpRequest request = request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(json))
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://" + address() + path));
    }

    /** Sends TERM, as a deploy does. */
    void askToStop() {
        process.destroy();
    }

    void awaitExit() throws IOException, InterruptedException {
        assertTrue(process.waitFor(2, TimeUnit.MINUTES), log());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
