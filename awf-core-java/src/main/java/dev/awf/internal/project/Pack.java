package dev.awf.internal.project;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.Origin;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Position;
import dev.awf.internal.source.ProblemsException;
import dev.awf.internal.source.Source;
import dev.awf.internal.source.TextFiles;
import dev.awf.internal.source.YamlParser;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Values;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An installed pack: a folder with a manifest, workflows, and perhaps prompts and scripts.
 *
 * @param state its {@code state.json}; empty for a pack that was put in place by hand
 */
public record Pack(String name, Path folder, Node.Mapping manifest, Doc state) {
    public static final String MANIFEST = "manifest.yaml";
    public static final String STATE = "state.json";

    /** The folders of the packs by name, without the shadowed ones. */
    public static Map<String, Path> folders(Places places) {
        Map<String, Path> packs = new TreeMap<>();
        for (Path root : places.packFolders()) {
            Folders.list(root, 1).stream()
                    .filter(Pack::isAt)
                    .forEach(folder -> packs.putIfAbsent(folder.getFileName().toString(), folder));
        }
        return packs;
    }

    static boolean isAt(Path folder) {
        return Files.isRegularFile(folder.resolve(MANIFEST));
    }

    public static Pack read(Path folder, Places places, YamlParser yaml) {
        try {
            Node.Mapping manifest = parseManifest(places.read(folder.resolve(MANIFEST)), yaml);
            return new Pack(folder.getFileName().toString(), folder, manifest, state(folder, places));
        } catch (ProblemsException e) {
            throw e.as(ErrorCode.PACK_INVALID);
        }
    }

    /** The manifest as a tree. What is not a YAML map is a {@link ProblemsException}. */
    public static Node.Mapping parseManifest(Source source, YamlParser yaml) {
        if (yaml.parse(source) instanceof Node.Mapping manifest) {
            return manifest;
        }
        throw ProblemsException.syntax(Position.startOf(source), "the manifest is not a map", "write key: value lines");
    }

    private static Doc state(Path folder, Places places) {
        Path file = folder.resolve(STATE);
        Map<String, @Nullable Object> state =
                Files.exists(file) ? JsonReader.objectOrNull(places.read(file).text()) : Map.of();
        if (state == null) {
            throw new CodedException(
                    ErrorCode.PACK_INVALID, places.display(file) + " is not a JSON object", "mend or delete it");
        }
        return new Doc(state);
    }

    /** Where a workflow's file is within a pack. */
    public static String fileOf(String workflow) {
        return "workflows/" + workflow + ".yaml";
    }

    /** The workflows that can be run by name. */
    public List<String> listed() {
        return manifest.items("workflows").stream()
                .map(item -> Values.text(item.data()))
                .toList();
    }

    public String version() {
        return manifest.text("version");
    }

    public boolean enabled() {
        return !(state.get("enabled") instanceof Boolean enabled) || enabled;
    }

    /** Where it was installed from, or empty. */
    public String source() {
        return state.child("source_data").text("repository");
    }

    Origin origin(String workflow) {
        return new Origin(name + "/" + workflow, TextFiles.resolve(folder, fileOf(workflow)), name);
    }
}
