package dev.awf.cli.internal

import com.sun.jna.Platform
import org.sqlite.util.LibraryLoaderUtil
import java.nio.file.Files
import java.nio.file.Path

/** Copies this machine's native libraries out of their jars, once, so that no run has to. */
internal object UnpackNatives {
    @JvmStatic
    fun main(args: Array<String>) {
        val jna = System.mapLibraryName("jnidispatch").replace(".dylib", ".jnilib")
        val resources = listOf(
            "/com/sun/jna/${Platform.RESOURCE_PREFIX}/$jna",
            "${LibraryLoaderUtil.getNativeLibResourcePath()}/${LibraryLoaderUtil.getNativeLibName()}",
        )
        for (resource in resources) {
            javaClass.getResourceAsStream(resource)?.use {
                Files.copy(it, Path.of(args[0], resource.substringAfterLast('/')))
            }
        }
    }
}
