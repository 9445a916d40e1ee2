using DistributedMapf.Execution;
using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>The input of a simulation with new routes, and what the workers of a process share. Thread-safe.</summary>
internal sealed class ReplanJob(ExecutionGraph graph, Map map, ReplanOptions options)
{
    private readonly Lazy<TimedRoute[]> routes = new(() => PlannedRoutes.Of(graph, map));
    private readonly PolicyRanges ranges = new(graph);

    public ExecutionGraph Graph => graph;

    public Map Map => map;

    public ReplanOptions Options => options;

    public DistanceTables Tables { get; } = new(map);

    /// <exception cref="InputException">The graph does not fit the map, or has a rotation.</exception>
    public TimedRoute[] Routes => routes.Value;

    public PolicyComparison CreateComparison() =>
        new(ranges, options.Delays) { Recorded = options.Recorded, Breakdowns = options.Breakdowns };
}
