package dev.awf.internal.shell;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.process.Command;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.template.Piece;
import dev.awf.internal.template.Template;
import java.nio.file.Path;
import java.util.List;

/** Renders shell code into the process to start. */
public final class ShellCommand {
    private final StepCall call;
    private final Workplace workplace;

    public ShellCommand(StepCall call, Workplace workplace) {
        this.call = call;
        this.workplace = workplace;
    }

    /** For a {@code step}'s command or script file. */
    Command build(Program userShell) {
        Settings settings = call.settings();
        Template command = settings.template("command");
        Template source = command != null ? command : call.file(requireNonNull(settings.template("script_file")));
        List<Piece> pieces = pieces(source);
        boolean startsWithText = !pieces.isEmpty() && pieces.get(0).kind() == Piece.Kind.CODE;
        Program named = command == null && startsWithText
                ? Program.ofScript(pieces.get(0).text())
                : null;
        return named == null
                ? inline(userShell, pieces)
                : script(named, pieces, source.position().source().name());
    }

    /** For code that this shell is to run. Its stdin is left free. */
    public Command build(Path shell, Template code) {
        return inline(new Program(List.of(shell.toString())), pieces(code));
    }

    private List<Piece> pieces(Template source) {
        List<Piece> pieces = source.pieces(call.work().scope());
        return call.work().workflow().rawInterpolation() ? pasted(pieces) : pieces;
    }

    private Command inline(Program userShell, List<Piece> pieces) {
        Program shell = userShell.isKnownShell() || !ShellText.holdsValues(pieces) ? userShell : Program.SH;
        ShellText text = ShellText.of(pieces, shell.isZsh());
        if (text.text().length() > Command.MAX_ARGUMENT_CHARS) {
            if (!shell.isKnownShell()) {
                return script(shell, pieces, "command");
            }
            Delivery whole = Delivery.whole(text);
            return workplace.command(shell.with("-c", whole.prelude()), whole.inputs());
        }
        Delivery delivery = Delivery.of(text.values(), workplace.environment());
        String code = delivery.prelude() + text.text();
        // A shell would take a command that starts with a sign for one of its own options.
        String argument = code.startsWith("-") || code.startsWith("+") ? " " + code : code;
        return workplace.command(shell.with("-c", argument), delivery.inputs());
    }

    /** The interpreter is started directly, so the copy needs no execute bit and may lie on a noexec mount. */
    private Command script(Program interpreter, List<Piece> pieces, String name) {
        ShellText text = ShellText.of(interpreter.isKnownShell() ? pieces : pasted(pieces), interpreter.isZsh());
        Delivery delivery = Delivery.of(text.values(), workplace.environment());
        int secondLine = text.text().indexOf('\n') + 1;
        String content = text.text().substring(0, secondLine)
                + delivery.prelude()
                + text.text().substring(secondLine);
        Path copy = call.temporaryFile(Program.baseName(name), content);
        return workplace.command(interpreter.with(copy.toString()), delivery.inputs());
    }

    private static List<Piece> pasted(List<Piece> pieces) {
        return List.of(new Piece(Piece.Kind.CODE, Template.paste(pieces)));
    }
}
