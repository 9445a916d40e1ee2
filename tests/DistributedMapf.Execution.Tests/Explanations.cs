namespace DistributedMapf.Execution.Tests;

internal static class Explanations
{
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
