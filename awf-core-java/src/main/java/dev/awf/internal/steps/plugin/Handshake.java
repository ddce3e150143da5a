package dev.awf.internal.steps.plugin;

import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The first line that a go-plugin server prints: {@code CORE|APP|NETWORK|ADDRESS|PROTOCOL|CERTIFICATE}. */
final class Handshake {
    /** With a number over 255 an address would be looked up as a host's name. */
    private static final Pattern LOOPBACK =
            Pattern.compile("(127(?:\\.(?:25[0-5]|2[0-4]\\d|[01]?\\d?\\d)){3}|localhost|\\[::1]):(\\d{1,5})");

    private static final int MAX_PORT = 65_535;

    private Handshake() {}

    /** What makes a plugin serve, without TLS and with its socket in this folder. */
    static Map<String, String> environment(Map<String, String> inherited, Path socketFolder) {
        Map<String, String> all = new HashMap<>(inherited);
        // AWF has these itself if it runs under another host of plugins.
        all.keySet().removeAll(Set.of("PLUGIN_CLIENT_CERT", "PLUGIN_MULTIPLEX_GRPC", "PLUGIN_UNIX_SOCKET_GROUP"));
        all.put("AWF_PLUGIN", "awf-plugin-v1");
        all.put("PLUGIN_PROTOCOL_VERSIONS", "1");
        all.put("PLUGIN_MIN_PORT", "10000");
        all.put("PLUGIN_MAX_PORT", "25000");
        all.put("PLUGIN_UNIX_SOCKET_DIR", socketFolder.toString());
        return all;
    }

    /** Where the plugin listens. A relative path starts in the plugin's working directory. */
    static SocketAddress address(String line, Path directory) throws IOException {
        List<String> parts = Values.split(line.strip(), "|");
        if (parts.size() < 4) {
            throw new IOException("its first line is no handshake: " + Json.write(line));
        }
        if (!parts.get(0).equals("1") || !parts.get(1).equals("1")) {
            throw new IOException(
                    "it speaks version " + parts.get(0) + "|" + parts.get(1) + " of the protocol, not 1|1");
        }
        if (parts.size() < 5 || !parts.get(4).equals("grpc")) {
            throw new IOException("it does not serve gRPC");
        }
        if (parts.size() > 5 && !parts.get(5).isEmpty()) {
            throw new IOException("it wants TLS, which AWF did not offer");
        }
        if (parts.get(2).equals("unix") && !parts.get(3).contains("\0")) {
            return UnixDomainSocketAddress.of(directory.resolve(parts.get(3)));
        }
        Matcher local = LOOPBACK.matcher(parts.get(3));
        if (parts.get(2).equals("tcp") && local.matches() && Integer.parseInt(local.group(2)) <= MAX_PORT) {
            return new InetSocketAddress(local.group(1), Integer.parseInt(local.group(2)));
        }
        throw new IOException("it listens on " + Json.write(parts.get(2) + " " + parts.get(3))
                + ", which is neither a Unix socket nor a loopback port");
    }
}
