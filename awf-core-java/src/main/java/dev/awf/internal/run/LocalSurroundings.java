package dev.awf.internal.run;

import dev.awf.input.InputValidationException;
import dev.awf.input.InputValidator;
import dev.awf.internal.engine.Surroundings;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.Places;
import dev.awf.internal.project.WorkflowFiles;
import dev.awf.internal.template.Roots;
import dev.awf.internal.value.Fields;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** This machine, as a run sees it. */
public final class LocalSurroundings implements Surroundings {
    private final Loader loader;
    private final Places places;
    private final Consumer<String> warn;
    private final Set<Object> warnedOf = ConcurrentHashMap.newKeySet();

    public LocalSurroundings(Loader loader, Places places, Consumer<String> warn) {
        this.loader = loader;
        this.places = places;
        this.warn = warn;
    }

    @Override
    public Map<String, String> environment() {
        return places.environment();
    }

    @Override
    public Fields context() {
        return new Fields(Roots.CONTEXT, name -> switch (name) {
            case "WorkingDir" -> places.workingDir().toString();
            case "User" -> environment().getOrDefault("USER", "");
            default -> hostname();
        });
    }

    /** The kernel's own answer where it can be read, since the JDK's goes on to look the name up in DNS. */
    public static String hostname() {
        try {
            Path kernel = Path.of("/proc/sys/kernel/hostname");
            return Files.exists(kernel)
                    ? Files.readAllLines(kernel).get(0)
                    : InetAddress.getLocalHost().getHostName();
        } catch (IOException unknown) {
            return "";
        }
    }

    @Override
    public WorkflowFiles files(Origin origin) {
        return new WorkflowFiles(places, origin);
    }

    @Override
    public Origin find(String name, Origin caller) {
        return loader.catalog().find(name, caller);
    }

    @Override
    public WorkflowModel load(Origin origin) {
        Loader.Result loaded = loader.load(origin);
        WorkflowModel workflow = loaded.require();
        if (warnedOf.add(origin.identity())) {
            loaded.problems().forEach(problem -> warn.accept(problem.summary()));
        }
        return workflow;
    }

    @Override
    public Map<String, Object> checkInputs(WorkflowModel workflow, Map<String, Object> given) {
        try {
            return InputValidator.validate(workflow.inputs(), given, places.workingDir());
        } catch (InputValidationException e) {
            throw new InputsRefused(e.getMessage(), e);
        }
    }
}
