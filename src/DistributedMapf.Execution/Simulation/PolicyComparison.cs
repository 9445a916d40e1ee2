namespace DistributedMapf.Execution;

/// <summary>Runs a graph with and without its pairs under the same delays. Reusable, not thread-safe.</summary>
internal sealed class PolicyComparison
{
    private readonly RouteSet routes;
    private readonly DelayModel delays;

    public PolicyComparison(ExecutionGraph graph, DelayModel delays)
        : this(graph, Gates.Of(graph, usePairs: false), Gates.Of(graph, usePairs: true), delays)
    {
    }

    public PolicyComparison(ExecutionGraph graph, Rows<Gate> plannedGates, Rows<Gate> flexibleGates, DelayModel delays)
    {
        (routes, this.delays) = (graph.Routes, delays);
        Planned = new(graph, plannedGates);
        Flexible = graph.PairArray.Length == 0 ? Planned : new(graph, flexibleGates);
    }

    public FleetRun Planned { get; }

    public FleetRun Flexible { get; }

    /// <exception cref="InputException">The agents deadlock.</exception>
    public SeedOutcome Run(long seed, CancellationToken cancellation)
    {
        var tpg = Planned.Run(Streams(seed), cancellation);
        var btpg = Flexible == Planned ? tpg : Flexible.Run(Streams(seed), cancellation);
        var ideal = Streams(seed).Select((stream, agent) => stream.ArrivalAlone(routes.TimeOf[routes.Goal(agent)], cancellation)).Sum();
        return new(tpg, btpg, ideal, Flexible.CountUsedPairs());
    }

    private DelayStream[] Streams(long seed) => DelayStream.ForFleet(routes.AgentCount, delays, seed);
}
