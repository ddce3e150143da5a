package dev.awf.internal.tooling.test;

import dev.awf.input.Input;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.tooling.stub.StateKind;
import dev.awf.internal.tooling.stub.StateNames;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Checks the names in a case against its workflow. */
record CaseCheck(WorkflowModel workflow, StateNames names, Problems problems) {
    private static final Set<StateKind> WITH_VERDICTS =
            Set.of(StateKind.APPROVAL, StateKind.AGENT, StateKind.COMPUTATION, StateKind.OTHER_TASK);

    private static final Set<StateKind> ANSWERED = Set.of(StateKind.APPROVAL, StateKind.SIGNAL);

    /** The keys of a stub that only some states can read. */
    private static final Map<String, Set<StateKind>> READERS = Map.of(
            "verdict", WITH_VERDICTS,
            "comment", Set.of(StateKind.APPROVAL),
            "by", ANSWERED);

    CaseCheck reportingTo(Problems other) {
        return new CaseCheck(workflow, names, other);
    }

    void check(TestCase test) {
        test.stubs().forEach((name, stubs) -> {
            checkName(name, stubs.at(), names::checkWork);
            stubs.value().forEach(stub -> checkKeys(name, stub));
        });
        for (Located<String> name : test.real()) {
            checkName(name.value(), name.at(), names::checkWork);
            if (test.stubs().containsKey(name.value())) {
                problems.error(
                        ErrorCode.INVALID_VALUE,
                        name.at(),
                        "'" + name.value() + "' is both stubbed and real",
                        "keep one");
            }
            Set<StateKind> kinds = names.kinds(name.value());
            if (!kinds.isEmpty() && ANSWERED.containsAll(kinds)) {
                String message = "'" + name.value() + "' is under 'real', but nobody answers it in a test";
                problems.warning(ErrorCode.INVALID_VALUE, name.at(), message, "give it a stub, or let it time out");
            }
        }
        Expectations expect = test.expect();
        expect.visits().forEach((name, times) -> checkName(name, times.at(), names::checkVisit));
        expect.requests().forEach((name, match) -> checkName(name, match.at(), names::checkVisit));
        if (expect.path() != null) {
            expect.path().value().forEach(state -> checkName(state.value(), state.at(), names::checkState));
        }
        test.inputs().forEach((name, entry) -> checkInput(name, entry, test));
    }

    private void checkName(String name, Position at, Consumer<String> check) {
        try {
            check.accept(name);
            names.checkNesting(name);
        } catch (IllegalArgumentException e) {
            problems.error(ErrorCode.MISSING_STATE, at, String.valueOf(e.getMessage()), "");
        }
    }

    private void checkKeys(String name, TestCase.WrittenStub stub) {
        Set<StateKind> kinds = names.kinds(name);
        stub.keys().forEach((key, at) -> {
            if (!kinds.isEmpty() && Collections.disjoint(kinds, READERS.getOrDefault(key, kinds))) {
                problems.error(ErrorCode.INVALID_VALUE, at, "'" + name + "' has no '" + key + "' to stub", "");
            }
        });
    }

    /** As in a run, a workflow may be given an input that it does not declare. */
    private void checkInput(String name, Node.Entry entry, TestCase test) {
        List<String> declared = workflow.inputs().stream().map(Input::name).toList();
        List<String> missing = declared.stream()
                .filter(other -> !test.inputs().containsKey(other))
                .toList();
        String nearest = declared.contains(name) ? "" : Suggestions.didYouMean(name, missing);
        if (!nearest.isEmpty()) {
            String message = "'" + workflow.name() + "' declares no input '" + name + "'";
            problems.warning(ErrorCode.UNKNOWN_FIELD, entry.keyPosition(), message, nearest);
        }
    }
}
