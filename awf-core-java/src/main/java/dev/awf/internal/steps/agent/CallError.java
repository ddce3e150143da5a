package dev.awf.internal.steps.agent;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.StepCall;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Why a call gave no answer, in the provider's own words.
 *
 * @param resetsAt when the daily budget that has refused it is renewed; else null
 */
record CallError(
        Kind kind,
        String message,
        Duration retryAfter,
        @Nullable Instant resetsAt) {
    private static final List<String> LIMIT_PHRASES = List.of("output token maximum", "max_output_tokens");
    private static final List<String> OUTAGE_PHRASES = List.of(
            "connection error",
            "connection refused",
            "connection reset",
            "connection closed",
            "econnrefused",
            "econnreset",
            "stream disconnected",
            "error sending request",
            "fetch failed",
            "unable to connect",
            "cannot connect",
            "could not connect",
            "experiencing high demand");

    /** Gemini and xAI answer a bad key with 400, and Vibe names no status. */
    private static final Pattern BAD_KEY =
            Pattern.compile("(?i)(?:invalid|incorrect|missing|pass a valid)[ _]api[ _-]?key"
                    + "|api[ _-]?key[ _](?:is )?(?:not valid|invalid|expired)|missing \\w+ environment variable for");

    private static final Pattern STATUS = Pattern.compile("(?i)status(?:[ _]code)?\\W{0,3}([45]\\d\\d)\\b");

    static final CallError CUT = new CallError(Kind.TRUNCATED, "the answer hit the output limit");

    /** What {@code .Data.error_kind} holds, in lower case. The last three are AWF's own refusals. */
    enum Kind {
        TIMEOUT(ErrorCode.TIMEOUT, Failure.Reach.ORDINARY),
        TOOL_MISSING(ErrorCode.TOOL_MISSING, Failure.Reach.NO_RETRY),
        QUOTA(ErrorCode.AGENT_QUOTA, Failure.Reach.NO_RETRY),
        AUTH(ErrorCode.AGENT_AUTH, Failure.Reach.NO_RETRY),
        RATE_LIMIT(ErrorCode.AGENT_RATE_LIMIT, Failure.Reach.ORDINARY),
        OUTAGE(ErrorCode.AGENT_OUTAGE, Failure.Reach.ORDINARY),
        TRUNCATED(ErrorCode.AGENT_TRUNCATED, Failure.Reach.NO_RETRY),
        BAD_OUTPUT(ErrorCode.BAD_OUTPUT, Failure.Reach.ORDINARY),
        FAILED(ErrorCode.AGENT_FAILED, Failure.Reach.ORDINARY),
        TOOL_LOOP(ErrorCode.PROXY_LOOP, Failure.Reach.ORDINARY),
        BUDGET(ErrorCode.BUDGET_EXCEEDED, Failure.Reach.FATAL),
        REPLAY_MISSING(ErrorCode.REPLAY_MISSING, Failure.Reach.FATAL);

        final ErrorCode code;
        private final Failure.Reach reach;

        Kind(ErrorCode code, Failure.Reach reach) {
            this.code = code;
            this.reach = reach;
        }

        static @Nullable Kind named(String label) {
            return Arrays.stream(values())
                    .filter(kind -> kind.isOfProvider() && kind.label().equals(label))
                    .findFirst()
                    .orElse(null);
        }

        String label() {
            return (this == TOOL_LOOP ? FAILED : this).name().toLowerCase(Locale.ROOT);
        }

        /** Whether a provider was asked at all. */
        boolean isOfProvider() {
            return reach != Failure.Reach.FATAL;
        }

        boolean fallsBack() {
            return this == TOOL_MISSING || this == QUOTA || this == AUTH || this == OUTAGE;
        }
    }

    CallError(Kind kind, String message) {
        this(kind, message, Duration.ZERO);
    }

    CallError(Kind kind, String message, Duration retryAfter) {
        this(kind, message, retryAfter, null);
    }

    CallError resettingAt(Instant time) {
        return new CallError(kind, message, retryAfter, time);
    }

    /** For a message that may tell of an HTTP status. */
    static CallError classify(String message) {
        Matcher status = STATUS.matcher(message);
        return classify(status.find() ? Integer.parseInt(status.group(1)) : 0, message);
    }

    /** The first kind that fits an HTTP status (0 if there is none) and a message. */
    static CallError classify(int status, String message) {
        Kind kind = Kind.FAILED;
        if (status == 402 || QuotaNotices.isError(message)) {
            kind = Kind.QUOTA;
        } else if (status == 401 || status == 403 || mentions(message, List.of("not logged in"))) {
            kind = Kind.AUTH;
        } else if (status <= 400 && BAD_KEY.matcher(message).find()) {
            kind = Kind.AUTH;
        } else if (status == 429) {
            kind = Kind.RATE_LIMIT;
        } else if (status == 0
                && mentions(message, LIMIT_PHRASES)) { // Ahead of the next: codex calls this a dropped stream.
            kind = Kind.TRUNCATED;
        } else if (status == 408 || status >= 500 || mentions(message, OUTAGE_PHRASES)) {
            kind = Kind.OUTAGE;
        }
        return new CallError(kind, message);
    }

    private static boolean mentions(String text, List<String> phrases) {
        return phrases.stream().anyMatch(text.toLowerCase(Locale.ROOT)::contains);
    }

    Failure failure(String provider, StepCall call) {
        return call.failure(kind.code, kind.isOfProvider() ? provider + ": " + message : message)
                .withReach(kind.reach)
                .withRetryAfter(retryAfter)
                .withExitCode(kind == Kind.TIMEOUT ? Failure.UNFINISHED : 1)
                .withHint(hint());
    }

    private String hint() {
        return switch (kind) {
            case BUDGET -> "raise the limit, and resume the run";
            case TOOL_MISSING -> "install it, or add its folder to PATH";
            default -> "";
        };
    }
}
