package dev.awf.internal.mcp;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;

/** Whether the optional library is there. */
final class Sdk {
    private Sdk() {}

    static void require() {
        try {
            Class.forName(
                    "io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper", false, Sdk.class.getClassLoader());
        } catch (ClassNotFoundException | LinkageError e) {
            throw new CodedException(
                    ErrorCode.TOOL_MISSING,
                    "MCP needs its SDK",
                    "add io.modelcontextprotocol.sdk:mcp-json-jackson2 to the class path",
                    e);
        }
    }
}
