package dev.awf.cli.internal

import dev.awf.internal.agent.Partner
import dev.awf.internal.concurrent.Cancellation

/** The person on stdin, in a `mode: conversation`. Branches of a parallel take turns. */
internal class Chat(private val session: Session, private val progress: Progress) : Partner {
    override fun reply(answer: String, cancellation: Cancellation): String? {
        var line: String? = null
        progress.exclusively {
            val console = session.console
            val shown = Controls.strip(answer).removeSuffix("\n")
            if (console.format == Format.JSON) console.err(shown) else console.out(shown)
            console.flush()
            line = session.prompt("> ", cancellation::isCancelled)
            if (line == null || !session.streams.isTerminal(0)) console.err("")
        }
        return line
    }
}
