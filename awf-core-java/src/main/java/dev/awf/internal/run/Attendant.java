package dev.awf.internal.run;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.journal.Mailbox;
import dev.awf.internal.journal.Question;
import dev.awf.internal.secret.Secrets;

/** A person who is there to be asked. A run that has one never parks. */
public interface Attendant {
    /** Starts asking, on a thread of its own, and stores any answer in the {@link Mailbox}. Closing stops that. */
    Cancellation.Registration attend(String runId, Question question, Secrets secrets);
}
