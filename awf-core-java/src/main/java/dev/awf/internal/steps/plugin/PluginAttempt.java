package dev.awf.internal.steps.plugin;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.steps.sandbox.Policies;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One attempt's use of a plugin: finding what the state names, and turning a fault into the step's failure. */
record PluginAttempt(Plugins plugins, StepCall call) {
    /** An operation or step type as its plugin lists it. */
    record Offer(Plugin plugin, ProtoMessage listed) {}

    /** An attempt's work. */
    interface Work {
        StepResult run() throws IOException;
    }

    StepResult resultOf(Work work) {
        try {
            return work.run();
        } catch (IOException e) {
            return call.failedOrCancelled(e);
        }
    }

    /** A name with no dot goes to the first enabled plugin that lists it. One that is broken does not hide the others. */
    Offer find(String name, String capability) throws IOException {
        InstalledPlugins installed = InstalledPlugins.of(call.catalog());
        List<Plugin> candidates = installed.candidates(name);
        if (candidates.isEmpty()) {
            throw new IOException("no plugin on this machine has '" + name + "'; "
                    + installed.hintFor(InstalledPlugins.pluginOf(name)));
        }
        List<Plugin> enabled = candidates.stream().filter(plugins::isEnabled).toList();
        List<Plugin> asked = enabled.isEmpty() ? candidates.subList(0, 1) : enabled;
        List<String> reasons = new ArrayList<>();
        for (Plugin plugin : asked) {
            try {
                return new Offer(plugin, listed(plugin, name, capability));
            } catch (IOException | CodedException e) {
                if (candidates.size() == 1
                        || enabled.isEmpty()
                        || call.work().cancellation().isCancelled()) {
                    throw e;
                }
                reasons.add(String.valueOf(e.getMessage()));
            }
        }
        candidates.stream()
                .filter(plugin -> !asked.contains(plugin))
                .forEach(plugin -> reasons.add(plugin.label() + " is disabled"));
        throw new IOException(String.join("; ", reasons));
    }

    private record Listing(List<ProtoMessage> offers, PluginConnection source) {}

    private ProtoMessage listed(Plugin plugin, String name, String capability) throws IOException {
        if (!plugin.has(capability)) {
            throw new IOException("there is no '" + name + "': " + Plugins.lacks(plugin, capability));
        }
        plugins.addSecrets(plugin, call.spool().secrets());
        warnIfSandboxed(plugin);
        Listing listing = plugins.use(
                plugin,
                call.catalog().dirs(),
                connection ->
                        new Listing(connection.offers(capability, call.work().cancellation()), connection));
        List<ProtoMessage> offers = listing.offers();
        String own = InstalledPlugins.ownName(name);
        List<String> names = offers.stream().map(offer -> offer.text(1)).toList();
        if (!names.contains(own)) {
            String hint = names.isEmpty() ? "" : " (" + Suggestions.nearestOrAll(own, names) + ")";
            throw listing.source().failure(plugin.label() + " does not offer '" + name + "'" + hint);
        }
        return offers.get(names.indexOf(own));
    }

    /** Once for each state and plugin, so that a map's items do not repeat it. */
    private void warnIfSandboxed(Plugin plugin) {
        List<String> key = List.of(
                "outside the sandbox",
                call.work().workflow().name(),
                call.work().state(),
                plugin.name());
        if (!Policies.of(call.work(), call.catalog().config()).isEmpty() && call.isFirstWarning(key)) {
            call.warnOnRecord(plugin.label() + " runs outside the sandbox, with all of AWF's rights and variables");
        }
    }

    <T> T use(Offer offer, PluginPool.Use<T> use) throws IOException {
        return plugins.use(offer.plugin(), call.catalog().dirs(), use);
    }

    /** Names the plugin on the attempt's span. */
    void trace(Offer offer) {
        call.trace("plugin.rpc")
                .set("plugin.name", offer.plugin().name())
                .set("rpc.method", offer.listed().text(1))
                .set("step.name", call.work().state());
    }
}
