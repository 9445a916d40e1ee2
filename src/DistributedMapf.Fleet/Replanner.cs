using DistributedMapf.Fleet.Simulation;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet;

/// <summary>Measures what robots gain from new routes while they drive.</summary>
public static class Replanner
{
    /// <summary>
    /// Runs a graph's robots under delays, on threads of this process: in the planned order, with the graph's pairs,
    /// and with routes that are repaired after every step. A time limit or cancellation gives the means of the runs
    /// finished, not an exception.
    /// </summary>
    /// <exception cref="InputException">
    /// An option is out of range, or the graph is unsafe, has a rotation or does not fit the map or the delays.
    /// </exception>
    public static ReplanResult Simulate(
        ExecutionGraph graph,
        Map map,
        ReplanOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        ArgumentNullException.ThrowIfNull(map);
        options ??= new();
        var computation = new ReplanComputation(graph, map, options);
        return ThreadCarrier.Run(computation, options.ThreadCount, progress, cancellation);
    }
}
