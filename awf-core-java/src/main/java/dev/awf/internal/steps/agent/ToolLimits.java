package dev.awf.internal.steps.agent;

import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.steps.mcp.ToolProxy;
import dev.awf.internal.steps.tool.Tool;
import dev.awf.internal.steps.tool.Toolset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the options {@code allowed_tools} and {@code denied_tools} to the proxy's own tools, for any provider. */
final class ToolLimits {
    private static final String CLAUDE_NAME = "mcp__" + ToolProxy.NAME;
    private static final List<String> ALL = List.of("*", ToolProxy.NAME, CLAUDE_NAME, CLAUDE_NAME + "__*");

    private ToolLimits() {}

    /** {@code written} is the map that holds the {@code options}. */
    static Toolset apply(Toolset tools, Settings written, StepCall call) {
        if (!tools.replacesOwn()) {
            return tools;
        }
        Map<String, @Nullable Object> options = Values.map(
                TemplatedValue.under(written, "options").evaluate(call.work().scope()));
        Object allowed = options.get(options.containsKey("allowed_tools") ? "allowed_tools" : "allowedTools");
        List<ToolEntry> denied = entries(options.get("denied_tools"));
        return tools.only(tool -> !tool.isBuiltIn()
                || (denied.stream().noneMatch(entry -> denies(entry, tool))
                        && (allowed == null || allows(entries(allowed), tool, call))));
    }

    private static List<ToolEntry> entries(@Nullable Object option) {
        Stream<@Nullable Object> items =
                option instanceof List ? Values.list(option).stream() : Stream.ofNullable(option);
        return ToolEntry.parse(items.map(Values::text).toList());
    }

    private static boolean allows(List<ToolEntry> allowed, Tool tool, StepCall call) {
        List<ToolEntry> naming =
                allowed.stream().filter(entry -> names(entry, tool)).toList();
        boolean whole = naming.stream().anyMatch(ToolEntry::isWhole);
        if (!whole && !naming.isEmpty()) {
            call.warnOnce(call.owner() + ": mcp_proxy cannot enforce the pattern in '" + naming.get(0)
                    + "', so it does not offer " + tool.name()
                    + "; allow the whole tool, or set intercept_builtins: false");
        }
        return whole;
    }

    /** Copilot's {@code write} is every change to a file. */
    private static boolean denies(ToolEntry entry, Tool tool) {
        return names(entry, tool)
                || (entry.name().equalsIgnoreCase("write") && tool.name().equals("Edit"));
    }

    private static boolean names(ToolEntry entry, Tool tool) {
        String name = entry.name().equalsIgnoreCase("shell") ? "Bash" : entry.name();
        return ALL.contains(name)
                || name.equalsIgnoreCase(tool.name())
                || name.equalsIgnoreCase(CLAUDE_NAME + "__" + tool.name());
    }
}
