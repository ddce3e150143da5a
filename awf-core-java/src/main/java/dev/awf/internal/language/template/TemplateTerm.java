package dev.awf.internal.language.template;

import dev.awf.internal.base.value.Reference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression inside a template's action: a constant, a lookup or a function call. */
sealed interface TemplateTerm {
    /** Fields with their places. Only a dot stands between one and the next. */
    static List<Reference.Key> keys(List<String> fields, int firstField) {
        List<Reference.Key> keys = new ArrayList<>(fields.size());
        int at = firstField;
        for (String field : fields) {
            keys.add(new Reference.Key(field, at, at + field.length(), false));
            at += field.length() + 1;
        }
        return keys;
    }

    /** Text, a number, a boolean or nil, as written from one offset to another. */
    record Constant(@Nullable Object value, int from, int to) implements TemplateTerm {}

    /**
     * Fields read from a variable.
     *
     * @param variable {@code .}, {@code $} (the root) or {@code $name}
     * @param firstField the offset of that field's name
     */
    record Lookup(String variable, List<String> fields, int offset, int firstField) implements TemplateTerm {
        @Override
        public String toString() {
            String path = (variable.equals(".") ? "" : variable) + "." + String.join(".", fields);
            return fields.isEmpty() ? variable : path;
        }
    }

    /** {@code (pipeline).a.b} */
    record Chain(TemplateTerm target, List<String> fields, int firstField) implements TemplateTerm {}

    /** A function call. {@code x | f a} is parsed as {@code f a x}. */
    record Call(String function, List<TemplateTerm> arguments) implements TemplateTerm {}
}
