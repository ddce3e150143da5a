package dev.awf.internal.shell;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.process.Command;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.template.Piece;
import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Renders one attempt of a {@code step} into the process to start. */
final class ShellCommand {
    private final StepCall call;
    private final Map<String, String> environment;
    private final Path directory;

    ShellCommand(StepCall call) {
        this.call = call;
        this.environment = call.environment();
        this.directory =
                call.places().path(ShellText.withoutNul(call.render("dir").strip()));
    }

    Command build() {
        Settings settings = call.settings();
        Scope scope = call.work().scope();
        Template command = settings.template("command");
        Template source = command != null ? command : call.file(requireNonNull(settings.template("script_file")));
        List<Piece> pieces = source.pieces(scope);
        Program userShell = Program.userShell(environment);
        if (settings.has("dir")) {
            environment.put("PWD", directory.normalize().toString());
        }
        Settings added = settings.group("env");
        for (String name : added.keys()) {
            environment.put(
                    name,
                    ShellText.withoutNul(requireNonNull(added.template(name)).render(scope)));
        }
        if (call.work().workflow().rawInterpolation()) {
            pieces = pasted(pieces);
        }
        boolean startsWithText = !pieces.isEmpty() && pieces.get(0).kind() == Piece.Kind.CODE;
        Program named = command == null && startsWithText
                ? Program.ofScript(pieces.get(0).text())
                : null;
        return named == null
                ? inline(userShell, pieces)
                : script(named, pieces, source.position().source().name());
    }

    private Command inline(Program userShell, List<Piece> pieces) {
        Program shell = userShell.isKnownShell() || !ShellText.holdsValues(pieces) ? userShell : Program.SH;
        ShellText text = ShellText.of(pieces, shell.isZsh());
        if (text.text().length() > Command.MAX_ARGUMENT_CHARS) {
            if (!shell.isKnownShell()) {
                return script(shell, pieces, "command");
            }
            Delivery whole = Delivery.whole(text);
            return new Command(shell.with("-c", whole.prelude()), directory, environment, whole.inputs());
        }
        Delivery delivery = Delivery.of(text.values(), environment);
        String code = delivery.prelude() + text.text();
        // A shell would take a command that starts with a sign for one of its own options.
        String argument = code.startsWith("-") || code.startsWith("+") ? " " + code : code;
        return new Command(shell.with("-c", argument), directory, environment, delivery.inputs());
    }

    /** The interpreter is started directly, so the copy needs no execute bit and may lie on a noexec mount. */
    private Command script(Program interpreter, List<Piece> pieces, String name) {
        ShellText text = ShellText.of(interpreter.isKnownShell() ? pieces : pasted(pieces), interpreter.isZsh());
        Delivery delivery = Delivery.of(text.values(), environment);
        int secondLine = text.text().indexOf('\n') + 1;
        String content = text.text().substring(0, secondLine)
                + delivery.prelude()
                + text.text().substring(secondLine);
        Path copy = call.temporaryFile(Program.baseName(name), content);
        return new Command(interpreter.with(copy.toString()), directory, environment, delivery.inputs());
    }

    private static List<Piece> pasted(List<Piece> pieces) {
        return List.of(new Piece(Piece.Kind.CODE, Template.paste(pieces)));
    }
}
