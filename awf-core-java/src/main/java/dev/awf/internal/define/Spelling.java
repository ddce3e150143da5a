package dev.awf.internal.define;

import dev.awf.internal.value.EvaluationException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a program's strings, references and conditions in AWF's own languages, for one place in a workflow. */
record Spelling(Draft draft, Term.Loops loops) implements Clause.Speller {
    /** The author's text stays as it is, whatever braces it holds; each reference becomes an action. */
    String template(Object value) {
        if (value instanceof Term term) {
            return own(term).template(loops);
        }
        StringBuilder text = new StringBuilder();
        List<Object> parts = draft.markers.split(value.toString());
        for (int i = 0; i < parts.size(); i++) {
            if (parts.get(i) instanceof Term term) {
                text.append(term.template(loops));
            } else {
                String literal = parts.get(i).toString().replace("{{", "{{\"{{\"}}");
                boolean joinsAction = i < parts.size() - 1 && literal.endsWith("{");
                text.append(joinsAction ? literal.substring(0, literal.length() - 1) + "{{\"{\"}}" : literal);
            }
        }
        return text.toString();
    }

    /** For a workflow's output, which is an expression unless it holds an action. */
    String formula(Object value) {
        if (isPath(value)) {
            return operand(value);
        }
        String template = template(value);
        return template.contains("{{") ? template : Term.constant(template);
    }

    private static boolean isPath(Object value) {
        return value instanceof Term.Parsed parsed
                ? isPath(parsed.text())
                : value instanceof Term.Lookup || value instanceof Term.OrElse;
    }

    String literal(Object value) {
        if (value instanceof Term
                || value instanceof Clause
                || draft.markers.split(value.toString()).size() > 1) {
            throw new EvaluationException("it must be known before the run, and so cannot hold a reference");
        }
        return value.toString();
    }

    String condition(Object value) {
        return value instanceof Clause clause
                ? clause.expression(this)
                : value instanceof Term ? operand(value) : written(value.toString());
    }

    @Override
    public String operand(@Nullable Object value) {
        return value instanceof Term term ? own(term).expression(loops) : Term.literal(value);
    }

    @Override
    public String written(String text) {
        return draft.markers.split(text).stream()
                .map(part -> part instanceof Term ? operand(part) : part.toString())
                .collect(Collectors.joining());
    }

    private Term own(Term term) {
        if (term.draft() != draft) {
            throw new EvaluationException("it holds a reference that belongs to another workflow");
        }
        return term;
    }
}
