package dev.awf.workflow;

import java.util.List;
import java.util.stream.Collectors;

/** A workflow cannot be used. The message has a line for each problem. */
public final class InvalidWorkflowException extends RuntimeException {
    private final transient List<Problem> problems;

    public InvalidWorkflowException(List<Problem> problems) {
        super(problems.stream().map(Problem::toString).collect(Collectors.joining("\n")));
        this.problems = List.copyOf(problems);
    }

    /** File by file, from top to bottom. */
    public List<Problem> problems() {
        return problems;
    }
}
