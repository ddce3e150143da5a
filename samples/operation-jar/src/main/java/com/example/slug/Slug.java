package com.example.slug;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.step.Attempt;
import dev.awf.step.Operation;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The operation {@code text.slug}. With this jar in {@code .awf/lib/}, any workflow of the project can call it. */
public final class Slug implements Operation {
    @Override
    public String name() {
        return "text.slug";
    }

    @Override
    public String description() {
        return "Turns a title into a name for a branch or a file.";
    }

    @Override
    public List<Input> inputs() {
        return List.of(
                Input.builder("title", InputType.STRING)
                        .description("Any text")
                        .required(true)
                        .build(),
                Input.builder("max_length", InputType.INTEGER)
                        .description("A longer slug is cut")
                        .min(1)
                        .defaultValue(40)
                        .build());
    }

    @Override
    public Map<String, String> outputs() {
        return Map.of("slug", "Lower-case letters, digits and hyphens");
    }

    @Override
    public String example() {
        return """
                name: branch-name
                inputs: [{name: title, type: string, default: "Café menu: add prices"}]
                states:
                  initial: shorten
                  shorten: {type: connector, module: text, op: slug, args: {title: "{{.inputs.title}}"}, on_success: done}
                  done: {type: end, result: "{{.states.shorten.Response.slug}}"}
                """;
    }

    @Override
    public Object call(Map<String, Object> inputs, Attempt attempt) {
        String words = Normalizer.normalize((String) inputs.get("title"), Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", " ")
                .strip();
        if (words.isEmpty()) {
            throw new IllegalArgumentException("the title has no Latin letter or digit");
        }
        int length = (int) Math.min(words.length(), (Long) inputs.get("max_length"));
        return Map.of("slug", words.substring(0, length).strip().replace(' ', '-'));
    }
}
