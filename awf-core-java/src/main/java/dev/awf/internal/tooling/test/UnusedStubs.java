package dev.awf.internal.tooling.test;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.HiddenValues;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.tooling.stub.VisitNames;
import dev.awf.internal.tooling.stub.Visits;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Finds the stubs whose index fits no item. Such a stub would go unnoticed, since a name with no index takes its place.
 * Cases may share a stub through an anchor, so one that any case has used is in order.
 */
final class UnusedStubs {
    private final Map<Position, String> suspects = new LinkedHashMap<>();
    private final Set<Position> used = new HashSet<>();
    private final Problems problems = new Problems();

    /** It is for one test file, which has these secrets. */
    UnusedStubs(Supplier<HiddenValues> hidden) {
        problems.hide(hidden);
    }

    void note(TestCase test, Visits visits) {
        test.stubs().forEach((name, stubs) -> {
            String inAnyItem = VisitNames.inAnyItem(name);
            if (inAnyItem.equals(name)) {
                return;
            }
            if (visits.count(name) > 0) {
                used.add(stubs.at());
            } else if (visits.count(inAnyItem) > 0) {
                suspects.put(stubs.at(), name);
            }
        });
    }

    List<Problem> warnings() {
        suspects.keySet().removeAll(used);
        suspects.forEach((at, name) -> problems.warning(
                ErrorCode.UNREACHABLE_STATE,
                at,
                "the stub '" + name + "' was never used",
                "items and rounds count from 0"));
        return problems.inOrder();
    }
}
