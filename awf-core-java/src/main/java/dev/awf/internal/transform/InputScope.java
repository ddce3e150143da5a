package dev.awf.internal.transform;

import dev.awf.internal.template.Roots;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Fields;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A state's scope, with {@code .input} added for templates. */
record InputScope(Scope outer, @Nullable Object input) implements Scope {
    static final String ROOT = "input";

    private static final Fields.Names NAMES = new Fields.Names(
            Stream.concat(Stream.of(ROOT), Roots.NAMES.all().stream()).toArray(String[]::new));

    @Override
    public Map<String, @Nullable Object> templateRoot() {
        Map<String, @Nullable Object> root = outer.templateRoot();
        return new Fields(NAMES, name -> name.equals(ROOT) ? input : root.get(name));
    }

    @Override
    public Map<String, @Nullable Object> expressionRoot() {
        return outer.expressionRoot();
    }

    @Override
    public String readFile(String path) {
        return outer.readFile(path);
    }

    @Override
    public String folder(String kind, String rest) {
        return outer.folder(kind, rest);
    }
}
