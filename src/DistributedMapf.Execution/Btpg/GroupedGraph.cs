namespace DistributedMapf.Execution;

/// <summary>A finished graph, seen again as groups that are paired or fixed.</summary>
internal sealed class GroupedGraph
{
    private readonly ExecutionGraph graph;

    private GroupedGraph(ExecutionGraph graph, Blocking blocking, bool[] isPaired) => (this.graph, Blocking, IsPaired) = (graph, blocking, isPaired);

    public Blocking Blocking { get; }

    public bool[] IsPaired { get; }

    /// <summary>Null if a pair is not one whole group. The graph must have passed <see cref="GraphSafety.CheckOrders"/>.</summary>
    public static GroupedGraph? Of(ExecutionGraph graph)
    {
        var blocking = new Blocking(graph.Routes, GraphMethod.Max);
        var pairs = graph.PairArray.Select(pair => pair with { Opposite = pair.Opposite && pair.Length > 1 }).ToHashSet();
        var isPaired = Array.ConvertAll(blocking.Groups, group => group.Bar == Bar.None && pairs.Remove(group.ToRun(graph.Routes)));
        return pairs.Count == 0 ? new(graph, blocking, isPaired) : null;
    }

    /// <summary>A checker in which every group but <paramref name="undecided"/> is as in the graph.</summary>
    public GroupChecker CreateChecker(int stepBudget, int? undecided, CancellationToken cancellation)
    {
        var checker = new GroupChecker(Blocking, graph.Model, stepBudget, cancellation);
        for (var group = 0; group < IsPaired.Length; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (group != undecided)
                checker.Apply(IsPaired[group] ? Change.Pair : Change.Fix, group);
        }

        return checker;
    }

    /// <summary>
    /// Searches for a deadlock among the pairs until the steps run out. A deadlock reverses some pair, and lies wholly
    /// at or after the time of the earliest that it reverses.
    /// </summary>
    public int[]? FindDeadlock(int stepsForEach, long stepsInAll)
    {
        var checker = CreateChecker(stepsForEach, null, CancellationToken.None);
        for (var group = 0; group < IsPaired.Length && stepsInAll > 0; group++)
        {
            if (!IsPaired[group])
                continue;
            if (checker.CheckReversal(group, Blocking.TimeOf(group), CancellationToken.None).Witness is { } witness)
                return witness;
            stepsInAll -= stepsForEach - checker.StepsLeft;
        }

        return null;
    }
}
