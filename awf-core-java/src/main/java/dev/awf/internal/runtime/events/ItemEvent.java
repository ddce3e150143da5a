package dev.awf.internal.runtime.events;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.spi.Status;
import org.jspecify.annotations.Nullable;

/** What may be shown of an event about a map's item. Every text is masked. */
public record ItemEvent(Event event) {
    public long index() {
        return event.data().whole("index");
    }

    /** Only the item's start has it. */
    public @Nullable Object item() {
        return Values.mapText(event.data().get("item"), Secrets::show);
    }

    public @Nullable Object result() {
        return Values.mapText(event.data().get("result"), Secrets::show);
    }

    public String branch() {
        return Secrets.show(event.data().text("branch"));
    }

    /** Of an item's end. */
    public Status status() {
        return Status.of(event.data().text("status"));
    }

    /** Why it failed; else empty. */
    public String error() {
        return Secrets.show(event.data().child("error").text("message"));
    }

    /** What to do about its failure; often empty. */
    public String hint() {
        return Secrets.show(event.data().child("error").text("hint"));
    }

    public String errorCode() {
        return event.data().child("error").text("code");
    }
}
