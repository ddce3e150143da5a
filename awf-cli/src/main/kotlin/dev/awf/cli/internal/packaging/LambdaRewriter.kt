package dev.awf.cli.internal.packaging

import org.objectweb.asm.ClassReader
import org.objectweb.asm.ClassWriter
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.InvokeDynamicInsnNode
import java.io.File
import java.util.zip.ZipEntry
import java.util.zip.ZipFile
import java.util.zip.ZipOutputStream

/**
 * The build runs this on the launcher's jar, to give each lambda a class of its own. Java 17 takes several times as
 * long to link a lambda as to load an archived class, a run uses over 200, and javac has no option to make classes.
 */
internal object LambdaRewriter {
    /** Takes the jar to read and the jar to write. */
    @JvmStatic
    fun main(args: Array<String>) = ZipFile(args[0]).use { jar ->
        ZipOutputStream(File(args[1]).outputStream().buffered()).use { rewritten ->
            for (entry in jar.entries()) copy(entry, jar.getInputStream(entry).readBytes(), rewritten)
        }
    }

    private fun copy(entry: ZipEntry, content: ByteArray, jar: ZipOutputStream) {
        val files = if (entry.name.endsWith(".class")) rewrite(content) else mapOf(entry.name to content)
        for ((name, bytes) in files) {
            jar.putNextEntry(ZipEntry(name).apply { time = entry.time })
            jar.write(bytes)
        }
    }

    /** The class and those of its lambdas, by file name. A serializable lambda stays as it is. */
    fun rewrite(classFile: ByteArray): Map<String, ByteArray> {
        val host = ClassNode().also { ClassReader(classFile).accept(it, 0) }
        val sites = host.methods.flatMap { method ->
            method.instructions.filterIsInstance<InvokeDynamicInsnNode>()
                .filter { it.bsm.owner == "java/lang/invoke/LambdaMetafactory" && it.bsm.name == "metafactory" }
                .map { method to it }
        }
        if (sites.isEmpty()) return mapOf("${host.name}.class" to classFile)
        val lambdas = sites.mapIndexed { number, (method, site) ->
            val lambda = LambdaClass(host, site, number)
            method.instructions.set(site, lambda.creation())
            LambdaBridge(host, site).addAs(lambda.bridge)
            lambda.toNode()
        }
        return (lambdas + host).associate { node ->
            "${node.name}.class" to ClassWriter(ClassWriter.COMPUTE_MAXS).also(node::accept).toByteArray()
        }
    }
}
