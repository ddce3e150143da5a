package dev.awf.internal.tooling.test;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.tooling.stub.StubResult;
import java.util.List;
import java.util.Map;

/**
 * One run of a workflow, and what is expected of it.
 *
 * @param env variables that are laid over those of the process
 * @param stubs by the name of their visits, each at the place of that name
 * @param real the names of the visits that do their real work
 */
record TestCase(
        String name,
        Position at,
        Map<String, Node.Entry> inputs,
        Map<String, String> env,
        Map<String, Located<List<WrittenStub>>> stubs,
        List<Located<String>> real,
        Expectations expect) {
    /** A stub, and where each of its keys is; one that is plain text has none. */
    record WrittenStub(StubResult result, Map<String, Position> keys) {}
}
