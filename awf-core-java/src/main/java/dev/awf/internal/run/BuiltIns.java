package dev.awf.internal.run;

import dev.awf.internal.agent.AgentStep;
import dev.awf.internal.agent.ClassifyStep;
import dev.awf.internal.agent.SessionInitStep;
import dev.awf.internal.approval.ApprovalStep;
import dev.awf.internal.code.CodeStep;
import dev.awf.internal.connector.GitHubBatch;
import dev.awf.internal.connector.GitHubOperation;
import dev.awf.internal.connector.NotifyOperation;
import dev.awf.internal.connector.SlackOperation;
import dev.awf.internal.connector.WebhookOperation;
import dev.awf.internal.decide.BranchStep;
import dev.awf.internal.decide.SwitchStep;
import dev.awf.internal.describe.Introspection;
import dev.awf.internal.http.HttpOperation;
import dev.awf.internal.mcp.McpOperations;
import dev.awf.internal.script.ScriptStep;
import dev.awf.internal.shell.ShellStep;
import dev.awf.internal.skill.SkillOperation;
import dev.awf.internal.sql.QueryOperation;
import dev.awf.internal.step.Operation;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepType;
import dev.awf.internal.table.TableOperation;
import dev.awf.internal.transform.TransformStep;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The step types and operations that come with AWF. */
public final class BuiltIns {
    private BuiltIns() {}

    public static Registry registry() {
        return registry(List.of());
    }

    /** With a program's own operations, which replace any of the same name. */
    public static Registry registry(List<Operation> own) {
        return registry(own, true);
    }

    /** For a workflow that is still being defined, and may name operations that are registered later. */
    public static Registry incomplete() {
        return registry(List.of(), false);
    }

    static Registry registry(List<Operation> own, boolean complete) {
        List<Operation> operations = new ArrayList<>();
        operations.add(new HttpOperation());
        operations.add(new QueryOperation());
        operations.addAll(TableOperation.all());
        operations.add(new SkillOperation());
        Supplier<Registry> whole = () -> registry(own, complete);
        operations.add(new Introspection.NodeTypes(whole));
        operations.add(new Introspection.Describe(whole));
        operations.addAll(List.of(SlackOperation.values()));
        operations.addAll(List.of(GitHubOperation.values()));
        operations.addAll(List.of(new GitHubBatch(), new WebhookOperation(), new NotifyOperation()));
        operations.addAll(own);
        List<StepType> types = new ArrayList<>();
        types.add(new ShellStep());
        types.add(new AgentStep(operations, complete));
        types.add(new TransformStep());
        types.add(ScriptStep.script());
        types.add(ScriptStep.goScript());
        types.add(new CodeStep());
        types.add(new ApprovalStep());
        types.add(new BranchStep());
        types.add(new SwitchStep());
        types.add(new ClassifyStep());
        types.add(new SessionInitStep());
        return new Registry(types, operations, List.of(new McpOperations()), complete);
    }
}
