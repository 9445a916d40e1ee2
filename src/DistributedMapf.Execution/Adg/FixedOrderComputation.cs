using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Builds a TPG or an ADG. The sparse edges take one sweep and no worker. The dense constructions lease out ranges of
/// actions; stopped early, they give the sparse edges, which order the actions alike.
/// </summary>
internal sealed class FixedOrderComputation : IComputation<GraphResult>
{
    private const int ComparisonsPerLease = 50_000_000;
    private const int ActionsPerLease = 50_000;

    private readonly Plan plan;
    private readonly GraphOptions options;
    private readonly TimeProvider time;
    private readonly Lazy<RouteSet> routes;
    private readonly Lazy<DenseEdges> dense;

    public FixedOrderComputation(Plan plan, GraphOptions options, TimeProvider time)
    {
        this.plan = plan;
        this.options = options;
        this.time = time;
        routes = new(() => RouteSet.Of(plan, options.KeepWaits));
        dense = new(() => new(routes.Value, partition: options.Method == GraphMethod.Cp));
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    private bool IsDense => options.Method is GraphMethod.Cp or GraphMethod.Exhaustive;

    public ICoordinator<GraphResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        var model = PlanAdmission.ModelFor(plan, options);
        var actions = IsDense ? routes.Value.VisitCount : 0;
        var perLease = options.Method == GraphMethod.Exhaustive
            ? Math.Max(1, ComparisonsPerLease / actions)
            : ActionsPerLease;
        return new RangeCoordinator<GraphResult>(
            "graph",
            actions,
            perLease,
            checkpoint,
            (replies, status, elapsed) => Finish(model, replies, status, elapsed));
    }

    public IWorker CreateWorker() =>
        new RangeWorker((action, writer, _) => dense.Value.WriteDependencies(action, writer));

    private GraphResult Finish(ExecutionModel model, IEnumerable<byte[]> replies, RunStatus status, TimeSpan elapsed)
    {
        var started = time.GetTimestamp();
        var edges = IsDense && status == RunStatus.Complete
            ? DenseEdges.Read(routes.Value, replies)
            : SparseEdges.Of(plan, options.KeepWaits);
        return new()
        {
            Graph = new(options.Kind, model, routes.Value, edges, []),
            Status = status,
            Type2Edges = options.Kind == GraphKind.Adg ? edges.Length : routes.Value.CountType2Edges(),
            Elapsed = elapsed + time.GetElapsedTime(started),
        };
    }
}
