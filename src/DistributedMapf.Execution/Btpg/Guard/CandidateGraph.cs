namespace DistributedMapf.Execution;

/// <summary>
/// A graph for the <see cref="SlowdownGuard"/> to simulate. Nobody can overtake, so a fixed group needs only the edge
/// at its entry; that is much quicker to list than the edges of a graph file. Immutable.
/// </summary>
internal sealed class CandidateGraph
{
    /// <param name="setup">The job.</param>
    /// <param name="isPaired">By group.</param>
    public CandidateGraph(BtpgSetup setup, bool[] isPaired)
    {
        Setup = setup;
        var routes = setup.WaitFor.Routes;
        var groups = setup.WaitFor.Groups;
        var edges = new GraphEdge[isPaired.AsSpan().Count(false)];
        var count = 0;
        for (var group = 0; group < groups.Length; group++)
        {
            if (isPaired[group])
                continue;
            var entry = groups[group].PlannedEdge(0);
            edges[count] = routes.Edge(entry.Blocker + 1, entry.Blocked);
            count++;
        }

        Graph = new(GraphKind.Btpg, setup.Model, routes, edges, setup.PairsOf(isPaired));
        Ranges = new(Graph);
    }

    public BtpgSetup Setup { get; }

    public ExecutionGraph Graph { get; }

    public PolicyRanges Ranges { get; }
}
