package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Config;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.loading.extension.Extensions;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.setup.RuntimeBuilder;
import dev.awf.internal.spi.Registry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The folder that a buffer's workflow would be run in, with the types and operations that it has. */
final class Project implements AutoCloseable {
    private final Directories dirs;
    private final RuntimeBuilder runtime;
    private final Loader loader;
    private final @Nullable Registry lenient;
    private final Vocabulary vocabulary;
    private final boolean startsPlugins;

    Project(Directories dirs, Editor.Host host, Permissions permissions) {
        this.dirs = dirs;
        startsPlugins = permissions.startsPlugins();
        runtime = new RuntimeBuilder(OwnerKind.CLI, dirs, Config.EMPTY, host::yaml);
        runtime.storage(host.storage());
        List<Path> jars = jars(host);
        if (permissions.loadsJars() && !jars.isEmpty()) {
            runtime.extensions(project -> Extensions.load(jars, host.warnings()));
        }
        loader = runtime.loader(dirs.project());
        vocabulary = new Vocabulary(loader.registry(), host.yaml());
        if (permissions.loadsJars() || jars.isEmpty()) {
            lenient = null;
        } else {
            runtime.allowUnknownOperations();
            lenient = runtime.loader(dirs.project()).registry();
        }
    }

    private List<Path> jars(Editor.Host host) {
        try {
            return Extensions.classPath(dirs, host.classPath(), dirs.project());
        } catch (CodedException e) {
            host.warnings().accept(e.getMessage());
            return Extensions.classPath(dirs, List.of(), dirs.project());
        }
    }

    /** The nearest folder above the file that has a {@code .awf}; null if none has. */
    static @Nullable Path rootOf(Path file) {
        for (Path folder = file.getParent(); folder != null; folder = folder.getParent()) {
            if (folder.endsWith(".awf")) {
                return folder.getParent();
            }
            if (Files.isDirectory(folder.resolve(".awf"))) {
                return folder;
            }
        }
        return null;
    }

    Directories dirs() {
        return dirs;
    }

    Vocabulary vocabulary() {
        return vocabulary;
    }

    boolean startsPlugins() {
        return startsPlugins;
    }

    /** A registry that takes any operation and provider, if the project has jars that are not loaded; else null. */
    @Nullable
    Registry lenient() {
        return lenient;
    }

    /** A loader that reads these texts in place of their files. It has no configuration yet. */
    Loader loader(Map<Path, String> unsaved) {
        Catalog saved = loader.catalog();
        Catalog catalog = new Catalog(dirs.withUnsaved(unsaved), saved.yaml(), saved.defined(), Config.EMPTY);
        return new Loader(catalog, loader.registry(), loader.storage());
    }

    @Override
    public void close() {
        runtime.stopPlugins();
    }
}
