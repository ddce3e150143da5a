package dev.awf.internal.runtime;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;

/** The errors for a request that does not suit a run's status. */
public final class RunErrors {
    private RunErrors() {}

    /** The refusal to resume a run that is going. */
    public static CodedException active(RunRecord run) {
        return new CodedException(
                ErrorCode.RUN_ACTIVE,
                "run " + run.id() + " is still " + (run.status() == RunStatus.QUEUED ? "queued" : "running"),
                Remedy.WAIT_OR_CANCEL.text(run.id()));
    }

    /** The refusal to change a run that has ended. */
    public static CodedException finished(RunRecord run) {
        return new CodedException(
                ErrorCode.RUN_FINISHED,
                "run " + run.id() + " has already " + run.status().label(),
                run.status() == RunStatus.COMPLETED ? Remedy.START_NEW_RUN.text() : "");
    }

    /** What a first cancel ends in when the run's clean-up has begun to wait. */
    public static CodedException cleanupWaits(RunRecord run) {
        return new CodedException(
                ErrorCode.RUN_ACTIVE,
                "run " + run.id() + " is to be cancelled, but its clean-up is waiting",
                "let the clean-up finish, or cancel the run again to stop it");
    }

    /** The refusal to resume a run that is to be skipped while another holds its key. */
    public static CodedException keyHeld(RunRecord run, String holder) {
        return new CodedException(
                ErrorCode.RUN_CONFLICT,
                "run " + run.id() + " cannot go on while run " + holder + " holds its key",
                Remedy.WAIT_OR_CANCEL.text(holder));
    }
}
