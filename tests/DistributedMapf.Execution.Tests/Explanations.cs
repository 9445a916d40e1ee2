namespace DistributedMapf.Execution.Tests;

internal static class Explanations
{
    /// <summary>The groups that the product says a graph leaves fixed because pairing them allows a deadlock.</summary>
    public static SharedRun[] DeadlockingGroups(ExecutionGraph graph) =>
        [.. OfAllFixedGroups(graph).Where(group => group.Reason == FixedReason.Deadlock).Select(group => group.Group)];

    /// <summary>What the product says of each group that a graph leaves fixed.</summary>
    public static List<GroupExplanation> OfAllFixedGroups(ExecutionGraph graph)
    {
        var explainer = new GraphExplainer(graph);
        List<GroupExplanation> explanations = [];
        for (var agent = 0; agent < graph.Names.Count; agent++)
        {
            for (var other = 0; other < agent; other++)
                explanations.AddRange(explainer.Explain(agent, other));
        }

        return explanations;
    }
}
