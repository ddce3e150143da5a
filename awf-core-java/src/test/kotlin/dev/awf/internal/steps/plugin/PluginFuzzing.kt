package dev.awf.internal.steps.plugin

import dev.awf.internal.base.source.Source
import dev.awf.internal.fuzz.unlessRefused
import dev.awf.internal.harness.TestYaml
import java.io.IOException
import java.net.InetSocketAddress
import java.nio.file.Path

private val FOLDER = Path.of("/plugins/a")

/** A handshake leads nowhere but to this machine. */
fun fuzzHandshake(text: String) {
    val address = try {
        Handshake.address(text, FOLDER)
    } catch (e: IOException) {
        return check(!e.message.isNullOrBlank())
    }
    check(address !is InetSocketAddress || address.address?.isLoopbackAddress == true) { "it leads to $address" }
}

/** A plugin's name can be that of a folder. The harness's parser is not under test, so what it cannot take is passed over. */
fun fuzzManifest(text: String) {
    val source = Source(Plugin.MANIFEST, text)
    if (runCatching { TestYaml.parse(source) }.isFailure) return
    val plugin = unlessRefused(text) { Plugin.parse(source, FOLDER, TestYaml) } ?: return
    check(FOLDER.resolve(plugin.name).normalize().parent == FOLDER && plugin.capabilities.isNotEmpty()) { "read as $plugin" }
}
