package dev.awf.internal.steps.mcp;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.WritableByteChannel;

/**
 * The small program that an agent CLI starts as its MCP server. It connects its stdio to the {@link ToolProxy}'s
 * socket, and must depend on no other class. Nor may it have a lambda, which becomes one in the launcher's jar.
 */
final class Relay implements Runnable {
    private static final int CHUNK = 64 << 10;

    private final SocketChannel socket;

    private Relay(SocketChannel socket) {
        this.socket = socket;
    }

    public static void main(String[] arguments) throws IOException {
        try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(arguments[0]))) {
            Thread requests = new Thread(new Relay(socket));
            requests.setDaemon(true);
            requests.start();
            copy(socket, new FileOutputStream(FileDescriptor.out).getChannel());
        }
    }

    /** Passes the requests on. */
    @Override
    public void run() {
        try {
            copy(new FileInputStream(FileDescriptor.in).getChannel(), socket);
            socket.shutdownOutput();
        } catch (IOException closed) {
            // The other direction ends too, and with it the program.
        }
    }

    private static void copy(ReadableByteChannel from, WritableByteChannel to) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(CHUNK);
        while (from.read(buffer.clear()) >= 0) {
            buffer.flip();
            while (buffer.hasRemaining()) {
                to.write(buffer);
            }
        }
    }
}
