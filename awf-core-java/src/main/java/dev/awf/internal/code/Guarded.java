package dev.awf.internal.code;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.output.Channel;
import dev.awf.internal.output.Output;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepResult;
import dev.awf.step.NonRetryableException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Calls a program's function: what it throws is the step's failure, and a cancel interrupts it. */
final class Guarded {
    /** As long as a process has between TERM and KILL. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final StepCall call;
    private final ErrorCode code;
    private final Callable<StepResult> function;
    private @Nullable Thread running;

    private Guarded(StepCall call, ErrorCode code, Callable<StepResult> function) {
        this.call = call;
        this.code = code;
        this.function = function;
    }

    static StepResult run(StepCall call, ErrorCode code, Callable<StepResult> function) {
        Guarded guarded = new Guarded(call, code, function);
        return call.work().timed() ? guarded.onOwnThread() : guarded.here();
    }

    /** A timeout must hold even for a function that ignores interrupts, which is then left behind. */
    private StepResult onOwnThread() {
        CompletableFuture<StepResult> result =
                CompletableFuture.supplyAsync(this::here, work -> Threads.start("awf-code", work));
        Cancellation.Registration giveUp = call.work().cancellation().onCancel(() -> {
            CompletableFuture<StepResult> unused =
                    result.completeOnTimeout(StepResult.CANCELLED, GRACE.toMillis(), TimeUnit.MILLISECONDS);
        });
        try (giveUp) {
            return Threads.result(result);
        }
    }

    /** What a function returns once it has been cancelled may be partial, so it is not kept. */
    private StepResult here() {
        Cancellation cancellation = call.work().cancellation();
        setRunning(Thread.currentThread());
        Cancellation.Registration interrupt = cancellation.onCancel(this::interrupt);
        Cancellation.Registration current = call.span().makeCurrent();
        try (interrupt;
                current) {
            StepResult result = function.call();
            return cancellation.isCancelled() ? StepResult.CANCELLED : result;
        } catch (OutOfMemoryError e) {
            throw e;
        } catch (Exception | Error e) {
            if (e instanceof CodedException own && own.isSystemFailure()) {
                throw own;
            }
            return cancellation.isCancelled() ? StepResult.CANCELLED : failure(e);
        } finally {
            setRunning(null);
            boolean unused = Thread.interrupted();
        }
    }

    private synchronized void setRunning(@Nullable Thread thread) {
        running = thread;
    }

    private synchronized void interrupt() {
        if (running != null) {
            running.interrupt();
        }
    }

    private StepResult failure(Throwable thrown) {
        StringWriter trace = new StringWriter();
        thrown.printStackTrace(new PrintWriter(trace));
        call.show(Channel.STDERR, trace.toString());
        boolean hopeless = thrown instanceof NonRetryableException;
        Failure failure = call.failure(code, hopeless ? String.valueOf(thrown.getMessage()) : thrown.toString())
                .withReach(hopeless ? Failure.Reach.NO_RETRY : Failure.Reach.ORDINARY)
                .withThrown(thrown);
        return StepResult.builder()
                .streams(Output.EMPTY, call.spool().keep(trace.toString()), false)
                .failed(failure)
                .build();
    }
}
