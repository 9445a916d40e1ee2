using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Turns plans into execution graphs.</summary>
public static class GraphBuilder
{
    /// <summary>
    /// Builds a graph on threads of this process. A time limit or cancellation gives a safe graph, not an exception.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or the plan cannot become such a graph.</exception>
    public static GraphResult Build(
        Plan plan,
        GraphOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(plan);
        options ??= new();
        return ThreadCarrier.Run(new GraphComputation(plan, options), options.ThreadCount, progress, cancellation);
    }
}
