package dev.awf.internal.http;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.schema.Dynamic;
import dev.awf.internal.schema.Embedding;
import dev.awf.internal.template.Piece;
import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts values into a map of headers, where they cannot end the author's quotes or add a parameter or cookie.
 * {@link Request} refuses a line break, wherever it comes from.
 */
public final class HeaderText implements Embedding {
    public static final HeaderText EMBEDDING = new HeaderText();

    private HeaderText() {}

    @Override
    public @Nullable Object evaluate(@Nullable Object tree, Scope scope) {
        if (tree instanceof Template whole) {
            return whole.value(scope);
        }
        if (!(tree instanceof Map)) {
            return tree;
        }
        Map<String, @Nullable Object> headers = new LinkedHashMap<>();
        Values.map(tree)
                .forEach((name, value) -> headers.put(
                        name,
                        value instanceof Template template
                                        && template.outline().spans().size() > 1
                                ? join(name, template.pieces(scope))
                                : Dynamic.evaluate(value, scope)));
        return headers;
    }

    private static String join(String name, List<Piece> pieces) {
        StringBuilder header = new StringBuilder();
        boolean quoted = false;
        boolean parameter = false;
        for (Piece piece : pieces) {
            String text = piece.pasted();
            if (piece.kind() == Piece.Kind.CODE) {
                quoted ^= text.replaceAll("\\\\.|[^\"]", "").length() % 2 == 1;
                parameter |= text.contains("=");
            } else if (quoted) {
                text = text.replace("\\", "\\\\").replace("\"", "\\\"");
            } else if (parameter && text.contains(";")) {
                throw new CodedException(
                        ErrorCode.BAD_INPUT,
                        "a value in the header '" + name + "' would add a parameter, with ;",
                        "encode it with {{urlquery …}}, or write {{raw …}} if that is meant");
            }
            header.append(text);
        }
        return header.toString();
    }
}
