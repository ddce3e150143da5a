package dev.awf.internal.facade;

/** Looks behind a {@link Facade}. */
public final class Facades {
    private Facades() {}

    public static <T> T behind(Facade<T> facade) {
        return facade.inner;
    }
}
