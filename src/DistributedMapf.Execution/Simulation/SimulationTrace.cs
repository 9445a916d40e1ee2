namespace DistributedMapf.Execution;

/// <summary>One seed's run in full, to be shown.</summary>
/// <param name="Tpg">
/// For each agent, the step at which it reaches each route index when pairs keep the planned order.
/// </param>
/// <param name="Btpg">The same when pairs go to whoever comes first.</param>
/// <param name="Slow">For each agent, whether it is one of those that get delayed.</param>
internal sealed record SimulationTrace(long[][] Tpg, long[][] Btpg, bool[] Slow)
{
    /// <summary>The run that <see cref="Simulator"/> makes for this seed.</summary>
    /// <exception cref="InputException">The graph is unsafe.</exception>
    public static SimulationTrace Of(
        ExecutionGraph graph,
        DelayModel delays,
        int seed,
        CancellationToken cancellation = default)
    {
        DelayModel.Check(delays);
        GraphSafety.Check(graph);
        var comparison = new PolicyComparison(new(graph), delays);
        comparison.Run(seed, cancellation);
        var streams = DelayStream.ForFleet(graph.Routes.AgentCount, delays, seed);
        var slow = Array.ConvertAll(streams, stream => stream.IsSlow);
        return new(ByAgent(graph.Routes, comparison.InPlannedOrder), ByAgent(graph.Routes, comparison.WithPairs), slow);
    }

    private static long[][] ByAgent(RouteSet routes, FleetRun run)
    {
        var arrivals = new long[routes.AgentCount][];
        for (var agent = 0; agent < arrivals.Length; agent++)
            arrivals[agent] = run.Arrivals[routes.Starts[agent]..routes.Starts[agent + 1]];
        return arrivals;
    }
}
