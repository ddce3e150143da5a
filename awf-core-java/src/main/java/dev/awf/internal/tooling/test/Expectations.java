package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.tooling.stub.Stubbing;
import dev.awf.internal.tooling.stub.Visits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a case expects of its run. What is null, or in neither map, is not looked at. */
record Expectations(
        @Nullable Located<RunStatus> status,
        @Nullable Located<List<Located<String>>> path,
        Map<String, Located<Integer>> visits,
        Map<String, Located<TextMatch>> requests,
        @Nullable Located<TextMatch> result,
        @Nullable Located<ErrorCode> errorCode) {
    /** Every way in which the run differs; none if the case passes. */
    List<Mismatch> compare(Observation run) {
        if (!run.obstacles().isEmpty()) {
            return run.obstacles();
        }
        List<@Nullable Mismatch> found = new ArrayList<>();
        found.add(compareStatus(run.end()));
        found.add(comparePath(run.visits().route()));
        visits.forEach((name, times) -> found.add(compareVisits(name, times, run.visits())));
        requests.forEach((name, match) -> found.add(compareRequest(name, match, run)));
        if (result != null) {
            String text = requireNonNullElse(run.end().unmaskedResult(), run.maskedResult());
            found.add(result.value().compare(result.at(), "the result", text, run.maskedResult(), run.secrets()));
        }
        found.add(compareCode(run.end().cause()));
        List<Mismatch> mismatches = new ArrayList<>();
        for (Mismatch each : found) {
            if (each != null) {
                mismatches.add(each);
            }
        }
        return mismatches;
    }

    private @Nullable Mismatch compareStatus(RunRecord.End end) {
        if (status == null || status.value() == end.status()) {
            return null;
        }
        RunRecord.Cause cause = end.cause();
        String got = end.status().label() + (cause == null ? "" : ", with " + describe(cause));
        return new Mismatch(status.at(), "the status differs", status.value().label(), got);
    }

    private @Nullable Mismatch comparePath(List<String> route) {
        if (path == null) {
            return null;
        }
        List<String> expected = path.value().stream().map(Located::value).toList();
        return expected.equals(route)
                ? null
                : new Mismatch(path.at(), "the path differs", expected.toString(), route.toString());
    }

    private static @Nullable Mismatch compareVisits(String name, Located<Integer> times, Visits visits) {
        int got = visits.count(name);
        return got == times.value()
                ? null
                : new Mismatch(
                        times.at(),
                        "the number of visits to '" + name + "' differs",
                        times.value().toString(),
                        Integer.toString(got));
    }

    private static @Nullable Mismatch compareRequest(String name, Located<TextMatch> match, Observation run) {
        List<Stubbing.Request> all = run.stubbing().requests(name);
        if (all.isEmpty()) {
            return new Mismatch(match.at(), "'" + name + "' has made no request", "a request", "none");
        }
        Stubbing.Request last = all.get(all.size() - 1);
        String what = "the last request of '" + name + "'";
        return match.value().compare(match.at(), what, last.text(), last.masked(), run.secrets());
    }

    private @Nullable Mismatch compareCode(RunRecord.@Nullable Cause cause) {
        if (errorCode == null || (cause != null && cause.code() == errorCode.value())) {
            return null;
        }
        String got = cause == null ? "no error" : describe(cause);
        return new Mismatch(
                errorCode.at(), "the error code differs", errorCode.value().id(), got);
    }

    static String describe(RunRecord.Cause cause) {
        return cause.code().id() + ": " + cause.message();
    }
}
