package com.example.notes;

import dev.awf.testkit.Stub;
import dev.awf.testkit.WorkflowTester;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GivingUpTest {
    record Review(int score, String feedback) {}

    @Test
    void givesUpAfterThreeDrafts() {
        new WorkflowTester(ReleaseNotesKt.getReleaseNotes())
                .stub("log", "a1b2c3 Fix the login")
                .stub("draft", "Stuff")
                .stub("review", Stub.json(new Review(3, "vague")))
                .run(Map.of("tag", "v1"))
                .assertFailed()
                .assertVisits("draft", 3);
    }
}
