package dev.awf.internal.agent;

import dev.awf.internal.error.ErrorCode;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Why a call gave no answer, in the provider's own words. */
record CallError(Kind kind, String message, Duration retryAfter) {
    private static final List<String> QUOTA_PHRASES =
            List.of("usage limit", "hit your limit", "credit balance", "insufficient_quota", "current quota");

    /** What {@code .Data.error_kind} holds, in lower case. */
    enum Kind {
        TIMEOUT(ErrorCode.TIMEOUT, true),
        TOOL_MISSING(ErrorCode.TOOL_MISSING, false),
        QUOTA(ErrorCode.AGENT_QUOTA, false),
        AUTH(ErrorCode.AGENT_AUTH, false),
        RATE_LIMIT(ErrorCode.AGENT_RATE_LIMIT, true),
        OUTAGE(ErrorCode.AGENT_OUTAGE, true),
        TRUNCATED(ErrorCode.AGENT_TRUNCATED, false),
        BAD_OUTPUT(ErrorCode.BAD_OUTPUT, true),
        FAILED(ErrorCode.AGENT_FAILED, true);

        final ErrorCode code;
        final boolean worthRetrying;

        Kind(ErrorCode code, boolean worthRetrying) {
            this.code = code;
            this.worthRetrying = worthRetrying;
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    CallError(Kind kind, String message) {
        this(kind, message, Duration.ZERO);
    }

    /** The first kind that fits an HTTP status (0 if there is none) and a message. */
    static CallError classify(int status, String message) {
        String lower = message.toLowerCase(Locale.ROOT);
        Kind kind = Kind.FAILED;
        if (status == 402 || speaksOfQuota(message)) {
            kind = Kind.QUOTA;
        } else if (status == 401 || status == 403 || lower.contains("not logged in")) {
            kind = Kind.AUTH;
        } else if (status == 429) {
            kind = Kind.RATE_LIMIT;
        } else if (status == 408
                || status >= 500
                || containsAny(lower, "connection error", "econnrefused", "econnreset")) {
            kind = Kind.OUTAGE;
        } else if (lower.contains("output token maximum")) {
            kind = Kind.TRUNCATED;
        }
        return new CallError(kind, message);
    }

    static boolean speaksOfQuota(String text) {
        return QUOTA_PHRASES.stream().anyMatch(text.toLowerCase(Locale.ROOT)::contains);
    }

    private static boolean containsAny(String text, String... phrases) {
        return Arrays.stream(phrases).anyMatch(text::contains);
    }
}
