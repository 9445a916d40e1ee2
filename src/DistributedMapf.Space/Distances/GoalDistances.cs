namespace DistributedMapf.Space;

/// <summary>
/// For each goal, the length of the shortest way there from every node, with no robot in the way. A table is made on
/// first use, and all are dropped when they fill their budget. Not thread-safe.
/// </summary>
internal sealed class GoalDistances(LaneGraph graph)
{
    private const int MostEntries = 8 << 20;

    private readonly long[]?[] tables = new long[]?[graph.NodeCount];
    private int entries;

    /// <summary>
    /// By node, in the unit of <see cref="Lane.Length"/>; <see cref="Ticks.Never"/> where there is no way.
    /// </summary>
    public long[] To(int goal, CancellationToken cancellation) => tables[goal] ?? Measure(goal, cancellation);

    private long[] Measure(int goal, CancellationToken cancellation)
    {
        if (entries + graph.NodeCount > MostEntries)
        {
            Array.Clear(tables);
            entries = 0;
        }

        var table = graph.Inbound.DistancesTo(goal, graph.IsTerminal, _ => cancellation.ThrowIfCancellationRequested());
        entries += graph.NodeCount;
        tables[goal] = table;
        return table;
    }
}
