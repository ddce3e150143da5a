package dev.awf.internal.language.project;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.TextFiles;
import dev.awf.internal.base.source.YamlParser;
import dev.awf.internal.base.value.ObjectMapping;
import dev.awf.internal.language.model.Origin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds workflows by name or path: among those registered in code, in the workflow folders, and in packs.
 *
 * @param defined the workflows that a program has registered, which come before any file
 * @param config for the steps that read a section of it
 */
public record Catalog(Directories dirs, YamlParser yaml, DefinedWorkflows defined, Config config) {
    private static final String SUFFIX = ".yaml";

    /** A workflow, and whether it is from {@code code}, {@code env}, {@code local}, {@code global} or a {@code pack}. */
    public record Entry(Origin origin, String source) {}

    /** The fields of a workflow that a listing shows. Each is empty if it is absent or the file is broken. */
    public record Summary(String version, String description) {}

    public Catalog(Directories dirs, YamlParser yaml) {
        this(dirs, yaml, DefinedWorkflows.NONE, Config.EMPTY);
    }

    /** The program's own mapper of a workflow, or else of its latest version; null if there is none here. */
    public @Nullable ObjectMapping mappingOf(Origin workflow) {
        CodeWorkflow known = defined.find(workflow);
        known = known == null ? defined.find(current(workflow)) : known;
        return known == null ? null : known.mapping();
    }

    /** A catalog that also has this workflow and its callees. Each replaces any of the same name and version. */
    public Catalog with(CodeWorkflow workflow) {
        return with(defined.with(workflow));
    }

    public Catalog with(DefinedWorkflows others) {
        return others.equals(defined) ? this : new Catalog(dirs, yaml, others, config);
    }

    /** The same workflow as a start by its name would now have it. */
    public Origin current(Origin origin) {
        Origin latest = origin.file() == null ? defined.latest(origin.name()) : null;
        return latest == null ? origin : latest;
    }

    /**
     * The workflow's current source, as a tree.
     *
     * @throws CodedException if it is gone or cannot be read
     */
    public Node tree(Origin origin) {
        Path file = origin.file();
        return file == null ? defined.require(origin).tree() : yaml.parse(dirs.read(file));
    }

    /**
     * The workflow that a path, {@code pack/name} or name means.
     *
     * @throws CodedException with {@code MISSING_FILE} if there is none
     */
    public Origin find(String name) {
        Origin inCode = defined.latest(name);
        if (inCode != null) {
            return inCode;
        }
        if (isPath(name)) {
            Path file = dirs.path(name).normalize();
            if (Files.exists(file) && !Files.isDirectory(file)) {
                return new Origin(name, file, "");
            }
        }
        Origin named = lookUp(withoutSuffix(name));
        if (named == null) {
            throw notFound(name);
        }
        return named;
    }

    /** Whether {@link #find(String)} first takes this for the path of a file. */
    public static boolean isPath(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return lower.endsWith(SUFFIX) || lower.endsWith(".yml");
    }

    /**
     * The workflow that {@link #list} has under this name, or null. The name is untrusted, and never taken for a path.
     */
    public @Nullable Origin findByName(String name) {
        try {
            Origin inCode = defined.latest(name);
            Origin found = inCode == null ? lookUp(name) : inCode;
            return found != null
                            && (found.file() == null
                                    || !name.contains("/")
                                    || !found.pack().isEmpty())
                    ? found
                    : null;
        } catch (CodedException e) {
            if (e.code() == ErrorCode.MISSING_FILE) {
                return null;
            }
            throw e;
        }
    }

    private @Nullable Origin lookUp(String bare) {
        int slash = bare.indexOf('/');
        Pack pack = slash > 0 ? findPack(bare.substring(0, slash)) : null;
        if (pack != null) {
            return inPack(pack, bare.substring(slash + 1));
        }
        for (Directories.Tier tier : dirs.workflowTiers()) {
            Path file = TextFiles.resolve(tier.folder(), bare + SUFFIX).normalize();
            if (file.startsWith(tier.folder()) && Files.isRegularFile(file)) {
                return new Origin(bare, file, "");
            }
        }
        return null;
    }

    /**
     * As {@code find(String)}, for a call. A workflow in code finds the versions that it was built with first, and one
     * in a pack that pack's workflows, listed or not.
     */
    public Origin find(String name, Origin caller) {
        Origin given = defined.calleeOf(caller, name);
        if (given != null) {
            return given;
        }
        String bare = withoutSuffix(name);
        String own = bare.startsWith(caller.pack() + "/")
                ? bare.substring(caller.pack().length() + 1)
                : bare;
        if (!caller.pack().isEmpty() && !own.contains("/")) {
            Path file = TextFiles.resolve(dirs.folderOf(caller), own + SUFFIX);
            if (Files.isRegularFile(file)) {
                return new Origin(caller.pack() + "/" + own, file, caller.pack());
            }
        }
        return find(name);
    }

    /**
     * The workflows by name, without the shadowed ones, then those of packs. A broken pack is reported and left out.
     */
    public List<Entry> list(Consumer<CodedException> brokenPack) {
        Map<String, Entry> plain = new TreeMap<>();
        defined.names().forEach(name -> plain.put(name, new Entry(find(name), "code")));
        for (Directories.Tier tier : dirs.workflowTiers()) {
            for (Origin origin : inTier(tier)) {
                plain.putIfAbsent(origin.name(), new Entry(origin, tier.source()));
            }
        }
        List<Entry> entries = new ArrayList<>(plain.values());
        for (Path folder : Pack.folders(dirs).values()) {
            try {
                Pack pack = Pack.read(folder, dirs, yaml);
                if (pack.enabled()) {
                    pack.listed().stream().sorted().forEach(name -> entries.add(new Entry(pack.origin(name), "pack")));
                }
            } catch (CodedException e) {
                brokenPack.accept(e);
            }
        }
        return entries;
    }

    /** The workflows in one search folder, shadowed or not. */
    public List<Origin> inTier(Directories.Tier tier) {
        return inFolder(tier.folder()).stream()
                .filter(origin -> origin.label().endsWith(SUFFIX))
                .toList();
    }

    /** The YAML files directly in a folder. */
    public List<Origin> inFolder(Path folder) {
        return FolderListing.list(folder, 1).stream()
                .filter(file -> Files.isRegularFile(file)
                        && (file.toString().endsWith(SUFFIX) || file.toString().endsWith(".yml")))
                .map(file -> new Origin(withoutSuffix(file.getFileName().toString()), file.normalize(), ""))
                .toList();
    }

    /** The workflows that a pack lists. */
    public List<Origin> ofPack(String name) {
        Pack pack = findPack(name);
        if (pack == null) {
            throw new CodedException(ErrorCode.MISSING_FILE, "pack '" + name + "' is not installed");
        }
        return pack.listed().stream().map(pack::origin).toList();
    }

    public Summary summarize(Origin origin) {
        try {
            return tree(origin) instanceof Node.Mapping top
                    ? new Summary(top.text("version"), top.text("description").strip())
                    : new Summary("", "");
        } catch (CodedException broken) {
            return new Summary("", "");
        }
    }

    private @Nullable Pack findPack(String name) {
        for (Path root : dirs.packFolders()) {
            Path folder = TextFiles.resolve(root, name);
            if (!name.startsWith(".") && Pack.isAt(folder)) {
                return Pack.read(folder, dirs, yaml);
            }
        }
        return null;
    }

    private Origin inPack(Pack pack, String workflow) {
        if (!pack.enabled()) {
            throw new CodedException(
                    ErrorCode.MISSING_FILE,
                    "pack '" + pack.name() + "' is disabled",
                    "set \"enabled\" to true in " + dirs.display(pack.folder().resolve(Pack.STATE)));
        }
        if (!pack.listed().contains(workflow)) {
            throw new CodedException(
                    ErrorCode.MISSING_FILE,
                    "pack '" + pack.name() + "' lists no workflow '" + workflow + "'",
                    Suggestions.nearestOrAll(workflow, pack.listed()));
        }
        return pack.origin(workflow);
    }

    private CodedException notFound(String name) {
        for (Directories.Tier tier : dirs.workflowTiers()) {
            Path yml = TextFiles.resolve(tier.folder(), name + ".yml");
            if (Files.isRegularFile(yml)) {
                return new CodedException(
                        ErrorCode.MISSING_FILE,
                        "workflow '" + name + "' not found",
                        "rename " + dirs.display(yml) + " to end in .yaml, or give its path");
            }
        }
        List<String> known = list(brokenPack -> {}).stream()
                .map(entry -> entry.origin().name())
                .toList();
        String nearest = Suggestions.didYouMean(withoutSuffix(name), known);
        String searched = dirs.workflowTiers().stream()
                .map(tier -> dirs.display(tier.folder()))
                .collect(Collectors.joining(", "));
        String hint =
                nearest.isEmpty() ? "give the path of a .yaml file, or put NAME.yaml in one of: " + searched : nearest;
        Path project = enclosingProject();
        if (project != null) {
            hint = "this folder is inside the project at " + project + ", whose workflows are found only from there; "
                    + (hasWorkflow(project, name) ? "change to that folder" : hint);
        }
        return new CodedException(ErrorCode.MISSING_FILE, "workflow '" + name + "' not found", hint);
    }

    /** The nearest folder above this one that has workflows or packs; null if there is none, or this one has them. */
    public @Nullable Path enclosingProject() {
        for (Path folder = dirs.projectDir(); folder != null; folder = folder.getParent()) {
            Path own = dirs.startedIn(folder).project();
            if (Files.isDirectory(own.resolve("workflows")) || Files.isDirectory(own.resolve("workflow-packs"))) {
                return folder.equals(dirs.projectDir()) ? null : folder;
            }
        }
        return null;
    }

    private boolean hasWorkflow(Path project, String name) {
        return new Catalog(dirs.startedIn(project), yaml)
                .list(brokenPack -> {}).stream()
                        .anyMatch(entry -> entry.origin().name().equals(withoutSuffix(name)));
    }

    private static String withoutSuffix(String name) {
        return name.endsWith(SUFFIX) ? name.substring(0, name.length() - SUFFIX.length()) : name;
    }
}
