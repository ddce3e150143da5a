package dev.awf.internal.remote;

import dev.awf.internal.engine.Surroundings;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.FileView;
import dev.awf.internal.project.Places;
import dev.awf.internal.run.LocalSurroundings;
import dev.awf.internal.run.Rig;
import dev.awf.internal.value.Fields;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** One worker's machine, as the runs that pass through it see it. Safe for any thread. */
public final class Site {
    private static final int KEPT_BUNDLES = 100;

    /** Whoever has these can read and steer every run, so no step gets them. */
    private static final Set<String> CREDENTIALS = Set.of(Vault.VARIABLE, "TEMPORAL_API_KEY");

    final Loader loader;
    final Volume volume;
    final Rig rig;
    private final Consumer<String> warn;
    private final Map<String, Bundle> bundles = new ConcurrentHashMap<>();

    public Site(Loader loader, Volume volume, Rig rig, Consumer<String> warn) {
        this.loader = loader.without(CREDENTIALS);
        this.volume = volume;
        this.rig = rig;
        this.warn = warn;
    }

    public void warn(String text) {
        warn.accept(text);
    }

    /** The one that is on the volume under this name. */
    Bundle bundle(String name) {
        if (bundles.size() > KEPT_BUNDLES) {
            bundles.clear();
        }
        return bundles.computeIfAbsent(name, missing -> new Bundle(Wire.doc(volume.bytes(name)), loader));
    }

    /** This machine for a run's steps. */
    Loader loaderFor(Bundle bundle) {
        Set<String> hidden = bundle.workflow(0).webhookSecrets();
        return hidden.isEmpty() ? loader : loader.without(hidden);
    }

    /** This machine's variables and files, and the run's own workflows. */
    Surroundings surroundings(Bundle bundle) {
        Places places = loaderFor(bundle).catalog().places();
        Surroundings local = new LocalSurroundings(loader, places, warn);
        return new Surroundings() {
            @Override
            public Map<String, String> environment() {
                return local.environment();
            }

            @Override
            public Fields context() {
                return local.context();
            }

            @Override
            public FileView files(Origin origin) {
                return local.files(bundle.movedTo(places.workingDir(), origin));
            }

            @Override
            public Origin find(String name, Origin caller) {
                return bundle.callee(name, caller);
            }

            @Override
            public WorkflowModel load(Origin origin) {
                return bundle.load(origin);
            }

            @Override
            public Map<String, Object> checkInputs(WorkflowModel workflow, Map<String, Object> given) {
                return local.checkInputs(workflow, given);
            }
        };
    }
}
