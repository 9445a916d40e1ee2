namespace DistributedMapf.Execution;

/// <summary>Runs a graph with and without its pairs under the same delays. Reusable, not thread-safe.</summary>
internal sealed class PolicyComparison
{
    private readonly RouteSet routes;
    private readonly DelayModel delays;

    public PolicyComparison(PolicyRanges ranges, DelayModel delays)
    {
        var graph = ranges.Graph;
        this.delays = delays;
        routes = graph.Routes;
        InPlannedOrder = new(graph, ranges.InPlannedOrder);
        WithPairs = graph.PairArray.Length == 0 ? InPlannedOrder : new(graph, ranges.WithPairs);
    }

    /// <summary>If set, every seed has these delays.</summary>
    public RecordedDelays? Recorded { get; init; }

    public IReadOnlyList<Breakdown> Breakdowns { get; init; } = [];

    public FleetRun InPlannedOrder { get; }

    /// <summary>The very same run, if the graph has no pairs.</summary>
    public FleetRun WithPairs { get; }

    /// <exception cref="InputException">The agents deadlock.</exception>
    public SeedOutcome Run(long seed, CancellationToken cancellation)
    {
        var tpg = InPlannedOrder.Run(Streams(seed), cancellation);
        var btpg = WithPairs == InPlannedOrder ? tpg : WithPairs.Run(Streams(seed), cancellation);
        return new(tpg, btpg, IdealArrivals(seed, cancellation).Sum(), WithPairs.CountUsedPairs());
    }

    /// <summary>Each agent's arrival time if it kept its planned waits and lost only its own delays.</summary>
    public long[] IdealArrivals(long seed, CancellationToken cancellation) =>
        [.. Streams(seed).Select((stream, agent) => stream.ArrivalAlone(routes.TimesOf(agent)[^1], cancellation))];

    /// <summary>Fresh streams of a seed's delays.</summary>
    public DelayStream[] Streams(long seed)
    {
        var streams = DelayStream.ForFleet(routes.AgentCount, delays, seed, Recorded);
        foreach (var (agent, step) in Breakdowns)
            streams[agent].BreaksDownAt = step;
        return streams;
    }
}
