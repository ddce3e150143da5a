package dev.awf.internal.tooling.stub;

import dev.awf.internal.base.value.Values;
import dev.awf.internal.spi.StepCall;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The stubs under one name. It keeps no count of its own, so any number of runs can share it. */
public interface StubScript {
    /** Numbers attempts from 1. Each item of a map counts its own, so the order of the items does not matter. */
    interface Counter {
        /** The number of this attempt among those with an equal {@code group}. */
        int next(@Nullable Object group);
    }

    StubResult next(StepCall call, Counter attempts);

    /** Each attempt takes the next stub, and the last one repeats. */
    static StubScript inOrder(List<StubResult> stubs) {
        return (call, attempts) -> stubs.get(Math.min(attempts.next(null), stubs.size()) - 1);
    }

    /** A function of the nearest item, as JSON or text, and the number of the attempt. */
    static StubScript byItem(BiFunction<Object, Integer, StubResult> answer) {
        return (call, attempts) -> {
            Object item = nearestItem(call);
            return answer.apply(item, attempts.next(item));
        };
    }

    private static Object nearestItem(StepCall call) {
        Object loop = call.work().scope().expressionRoot().get("loop");
        for (; loop != null; loop = Values.map(loop).get("Parent")) {
            Object item = Values.map(loop).get("Item");
            if (item != null) {
                return item;
            }
        }
        throw new IllegalArgumentException(call.owner()
                + " is stubbed by item, but no map or for_each of its workflow is around it;"
                + " inside a call, name an item by its index, as in \"each[0]/"
                + call.work().state() + "\"");
    }
}
