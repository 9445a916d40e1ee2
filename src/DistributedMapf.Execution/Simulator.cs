using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Measures how a graph copes with delays.</summary>
public static class Simulator
{
    /// <summary>
    /// Runs the graph under each seed's delays, with and without its pairs, on threads of this process.
    /// A time limit or cancellation gives the means of the runs finished, not an exception.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or the graph can collide or deadlocks.</exception>
    public static SimulationResult Run(
        ExecutionGraph graph,
        SimulationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        options ??= new();
        return ThreadCarrier.Run(
            new SimulationComputation(graph, options), options.ThreadCount, progress, cancellation);
    }
}
