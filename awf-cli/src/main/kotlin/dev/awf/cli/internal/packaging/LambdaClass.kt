package dev.awf.cli.internal.packaging

import org.objectweb.asm.Opcodes.ACC_FINAL
import org.objectweb.asm.Opcodes.ACC_PRIVATE
import org.objectweb.asm.Opcodes.ACC_PUBLIC
import org.objectweb.asm.Opcodes.ACC_STATIC
import org.objectweb.asm.Opcodes.ACC_SUPER
import org.objectweb.asm.Opcodes.ACC_SYNTHETIC
import org.objectweb.asm.Opcodes.GETSTATIC
import org.objectweb.asm.Opcodes.INVOKESTATIC
import org.objectweb.asm.Type
import org.objectweb.asm.commons.GeneratorAdapter
import org.objectweb.asm.commons.Method
import org.objectweb.asm.tree.AbstractInsnNode
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.FieldInsnNode
import org.objectweb.asm.tree.InvokeDynamicInsnNode
import org.objectweb.asm.tree.MethodInsnNode

private val OBJECT = Type.getType(Any::class.java)

/** The class that stands for one lambda of [host]. It holds the captured values, and passes each call to [bridge]. */
internal class LambdaClass(private val host: ClassNode, private val site: InvokeDynamicInsnNode, number: Int) {
    private val type = Type.getObjectType("${host.name}\$\$Lambda$number")
    private val implemented = Type.getReturnType(site.desc)
    private val captured = Type.getArgumentTypes(site.desc)
    private val method = Method(site.name, (site.bsmArgs[0] as Type).descriptor)
    private val constructor = Method("<init>", Type.VOID_TYPE, captured)

    /** The static method of [host] that takes the captured values and then the call's arguments. */
    val bridge = Method("lambda\$bridge\$$number", method.returnType, captured + method.argumentTypes)

    /** The instruction that replaces the site. As with the JVM's own, a lambda that captures nothing is one object. */
    fun creation(): AbstractInsnNode = when {
        captured.isEmpty() -> FieldInsnNode(GETSTATIC, type.internalName, "INSTANCE", implemented.descriptor)
        else -> MethodInsnNode(INVOKESTATIC, type.internalName, "create", site.desc)
    }

    fun toNode() = ClassNode().apply {
        val access = ACC_FINAL or ACC_SUPER or ACC_SYNTHETIC
        visit(host.version, access, type.internalName, null, OBJECT.internalName, arrayOf(implemented.internalName))
        addConstructor()
        if (captured.isEmpty()) addInstance() else add(ACC_STATIC, Method("create", site.desc)) { construct() }
        add(ACC_PUBLIC, method) {
            captured.forEachIndexed { index, value ->
                loadThis()
                getField(type, "value$index", value)
            }
            loadArgs()
            visitMethodInsn(INVOKESTATIC, host.name, bridge.name, bridge.descriptor, host.isInterface)
        }
    }

    private fun ClassNode.addConstructor() = add(ACC_PRIVATE, constructor) {
        loadThis()
        invokeConstructor(OBJECT, Method.getMethod("void <init>()"))
        captured.forEachIndexed { index, value ->
            visitField(ACC_PRIVATE or ACC_FINAL, "value$index", value.descriptor, null, null)
            loadThis()
            loadArg(index)
            putField(type, "value$index", value)
        }
    }

    private fun ClassNode.addInstance() {
        visitField(ACC_STATIC or ACC_FINAL, "INSTANCE", implemented.descriptor, null, null)
        add(ACC_STATIC, Method.getMethod("void <clinit>()")) {
            construct()
            putStatic(type, "INSTANCE", implemented)
        }
    }

    private fun GeneratorAdapter.construct() {
        newInstance(type)
        dup()
        loadArgs()
        invokeConstructor(type, constructor)
    }
}
