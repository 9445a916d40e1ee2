using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Builds the kind of graph that the options name.</summary>
internal sealed class GraphComputation : IComputation<GraphResult>
{
    private readonly IComputation<GraphResult> chosen;

    /// <exception cref="InputException">An option is out of range.</exception>
    public GraphComputation(Plan plan, GraphOptions options)
    {
        options.Check();
        chosen = options.Kind == GraphKind.Btpg ? new BtpgComputation(plan, options) : new FixedOrderComputation(plan, options);
    }

    public TimeSpan? TimeLimit => chosen.TimeLimit;

    /// <exception cref="InputException">The plan cannot become such a graph.</exception>
    public ICoordinator<GraphResult> CreateCoordinator(byte[]? checkpoint = null) => chosen.CreateCoordinator(checkpoint);

    public IWorker CreateWorker() => chosen.CreateWorker();
}
