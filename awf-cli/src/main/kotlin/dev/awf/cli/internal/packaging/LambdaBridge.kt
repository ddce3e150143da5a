package dev.awf.cli.internal.packaging

import org.objectweb.asm.Handle
import org.objectweb.asm.Opcodes
import org.objectweb.asm.Type
import org.objectweb.asm.commons.GeneratorAdapter
import org.objectweb.asm.commons.Method
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.InvokeDynamicInsnNode

/** The method that calls a lambda's body, or the method that it refers to. It is in [host], since that may be private. */
internal class LambdaBridge(private val host: ClassNode, site: InvokeDynamicInsnNode) {
    private val captured = Type.getArgumentCount(site.desc)
    private val target = site.bsmArgs[1] as Handle
    private val owner = Type.getObjectType(target.owner)
    private val constructs = target.tag == Opcodes.H_NEWINVOKESPECIAL

    /** The interface's method with its type arguments filled in, such as `Integer apply(String)`. */
    private val declared = site.bsmArgs[2] as Type

    fun addAs(bridge: Method) {
        val access = Opcodes.ACC_STATIC or Opcodes.ACC_SYNTHETIC or if (host.isInterface) Opcodes.ACC_PUBLIC else 0
        host.add(access, bridge) {
            if (constructs) {
                newInstance(owner)
                dup()
            }
            loadArgs(0, captured)
            declared.argumentTypes.forEachIndexed { index, argument ->
                loadArg(captured + index)
                convert(bridge.argumentTypes[captured + index], argument)
                convert(argument, parameters()[captured + index])
            }
            visitMethodInsn(opcode(), target.owner, target.name, target.desc, target.isInterface)
            val result = if (constructs) owner else Type.getReturnType(target.desc)
            if (bridge.returnType != Type.VOID_TYPE) convert(result, bridge.returnType)
        }
    }

    private fun parameters(): List<Type> {
        val hasReceiver = !constructs && target.tag != Opcodes.H_INVOKESTATIC
        return listOfNotNull(owner.takeIf { hasReceiver }) + Type.getArgumentTypes(target.desc)
    }

    private fun opcode() = when (target.tag) {
        Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC
        Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL
        Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE
        else -> Opcodes.INVOKESPECIAL
    }

    private fun GeneratorAdapter.convert(from: Type, to: Type) {
        when {
            from == to -> Unit

            from.isPrimitive -> if (to.isPrimitive) cast(from, to) else valueOf(from)

            !to.isPrimitive -> checkCast(to)

            // Unlike the other boxes that widen to an int, a Character is no Number.
            from.className == "java.lang.Character" -> unbox(Type.CHAR_TYPE).also { cast(Type.CHAR_TYPE, to) }

            else -> unbox(to)
        }
    }
}

private val Type.isPrimitive get() = sort < Type.ARRAY

internal val ClassNode.isInterface get() = access and Opcodes.ACC_INTERFACE != 0

/** Adds a method that returns what [body] leaves on the stack. */
internal fun ClassNode.add(access: Int, method: Method, body: GeneratorAdapter.() -> Unit) =
    GeneratorAdapter(access, method, null, null, this).apply(body).returnValue()
