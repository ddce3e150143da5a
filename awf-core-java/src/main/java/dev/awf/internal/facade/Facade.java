package dev.awf.internal.facade;

/** A public class that is a front for an internal one. */
public abstract class Facade<T> {
    final T inner;

    protected Facade(T inner) {
        this.inner = inner;
    }
}
