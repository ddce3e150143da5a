package dev.awf.internal.project;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.Origin;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.ProblemsException;
import dev.awf.internal.source.Source;
import dev.awf.internal.source.TextFiles;
import dev.awf.internal.source.YamlParser;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Values;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An installed pack: a folder with a manifest, workflows, and perhaps prompts and scripts. */
record Pack(String name, Path folder, List<String> listed, boolean enabled) {
    private static final String MANIFEST = "manifest.yaml";

    static boolean isAt(Path folder) {
        return Files.isRegularFile(folder.resolve(MANIFEST));
    }

    static Pack read(Path folder, Places places, YamlParser yaml) {
        try {
            Source source = places.read(folder.resolve(MANIFEST));
            if (!(yaml.parse(source) instanceof Node.Mapping manifest)) {
                throw new CodedException(ErrorCode.PACK_INVALID, source.name() + " is not a map");
            }
            List<String> listed = manifest.items("workflows").stream()
                    .map(item -> Values.text(item.data()))
                    .toList();
            return new Pack(folder.getFileName().toString(), folder, listed, isEnabled(folder, places));
        } catch (ProblemsException e) {
            throw e.as(ErrorCode.PACK_INVALID);
        }
    }

    private static boolean isEnabled(Path folder, Places places) {
        Path file = folder.resolve("state.json");
        if (!Files.exists(file)) {
            return true;
        }
        Map<String, @Nullable Object> state =
                JsonReader.objectOrNull(places.read(file).text());
        if (state == null) {
            throw new CodedException(
                    ErrorCode.PACK_INVALID, places.display(file) + " is not a JSON object", "mend or delete it");
        }
        return !(state.get("enabled") instanceof Boolean enabled) || enabled;
    }

    Origin origin(String workflow) {
        return new Origin(name + "/" + workflow, TextFiles.resolve(folder, "workflows/" + workflow + ".yaml"), name);
    }
}
