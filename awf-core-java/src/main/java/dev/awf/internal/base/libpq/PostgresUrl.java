package dev.awf.internal.base.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A connection URI, as PostgreSQL's own clients take it.
 *
 * @param hosts each perhaps with a port, between commas
 * @param parameters by libpq's names, with {@code user}, {@code password} and {@code dbname} among them
 */
public record PostgresUrl(String hosts, Map<String, String> parameters) {
    private static final Pattern PARTS =
            Pattern.compile("(?s)//(?:([^:/?]*)(?::([^/?]*))?@)?([^@/?]*)(?:/([^@?]*))?(?:\\?(.*))?");
    private static final Pattern HOST = Pattern.compile("(\\[[0-9A-Fa-f:.]+]|[\\w.-]*)(?::([0-9]{1,5}))?");

    /** Also a NUL, which would end a value early in the protocol, and which no file's name has. */
    private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})|%00|\\x00");

    private static final int MAX_PORT = 65_535;

    /**
     * From what follows the scheme.
     *
     * @throws SyntaxException which never quotes the text
     */
    public static PostgresUrl parse(String address) {
        Matcher parts = PARTS.matcher(address);
        if (!parts.matches()) {
            throw malformed();
        }
        Map<String, String> parameters = new HashMap<>();
        put(parameters, "user", parts.group(1));
        put(parameters, "password", parts.group(2));
        put(parameters, "dbname", parts.group(4));
        for (String pair : Values.split(Objects.toString(parts.group(5), ""), "&")) {
            String[] sides = pair.split("=", 2);
            if (sides.length == 2) {
                put(parameters, decode(sides[0]), sides[1]);
            } else if (!pair.isEmpty()) {
                throw malformed();
            }
        }
        String written = Objects.toString(parameters.remove("host"), parts.group(3));
        String port = Objects.toString(parameters.remove("port"), "5432");
        if (written.startsWith("/") || written.regionMatches(true, 0, "%2F", 0, 3)) {
            throw new SyntaxException("names a Unix socket", 0, "only TCP works: write a host, such as localhost");
        }
        List<String> hosts = Values.split(written, ",").stream()
                .map(host -> withPort(host, port))
                .toList();
        return new PostgresUrl(String.join(",", hosts), parameters);
    }

    private static String withPort(String written, String otherwise) {
        Matcher host = HOST.matcher(written);
        String port = host.matches() ? Objects.toString(host.group(2), otherwise) : "";
        if (!port.matches("[1-9][0-9]{0,4}") || Integer.parseInt(port) > MAX_PORT) {
            throw malformed();
        }
        return (host.group(1).isEmpty() ? "localhost" : host.group(1)) + ":" + port;
    }

    private static void put(Map<String, String> parameters, String name, @Nullable String encoded) {
        if (encoded != null && !encoded.isEmpty()) {
            parameters.put(name, decode(encoded));
        }
    }

    private static String decode(String encoded) {
        if (BAD_ESCAPE.matcher(encoded).find()) {
            throw malformed();
        }
        return URLDecoder.decode(encoded.replace("+", "%2B"), UTF_8);
    }

    private static SyntaxException malformed() {
        return new SyntaxException(
                "is not of the form postgres://USER:PASSWORD@HOST:PORT/DATABASE",
                0,
                "percent-encode any /, ? or % in the password");
    }

    @Override
    public String toString() {
        return hosts;
    }
}
