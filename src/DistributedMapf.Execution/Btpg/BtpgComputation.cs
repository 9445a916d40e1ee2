using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Builds a BTPG (Su, Veerapaneni and Li, "BTPG-max: Achieving Local Maximal Bidirectional Pairs"). The argument that
/// it cannot deadlock is best read in this order: <see cref="WaitForGraph"/>, <see cref="VectorClocks"/>,
/// <see cref="CycleSearch"/>, <see cref="GroupChecker"/>, <see cref="PairingAttempt"/>.
/// </summary>
internal sealed class BtpgComputation(Plan plan, GraphOptions options, TimeProvider time) : IComputation<GraphResult>
{
    // What it takes, for each step of the plan, to simulate and assemble a graph that was cut short.
    private static readonly TimeSpan ClosingTimePerStep = TimeSpan.FromMicroseconds(15);

    private readonly Lazy<ExecutionModel> model = new(() => PlanAdmission.ModelFor(plan, options));
    private readonly Lazy<RouteSet> routes = new(() => RouteSet.Of(plan));
    private readonly Lock building = new();
    private BtpgSetup? setup;

    /// <summary>Short of the user's limit, by at most a quarter, so that the closing work fits in it too.</summary>
    public TimeSpan? TimeLimit
    {
        get
        {
            if (options.TimeLimit is not { } limit)
                return null;
            var closingTicks = Math.Min(limit.Ticks / 4, ClosingTimePerStep.Ticks * (long)plan.Cost);
            return limit - TimeSpan.FromTicks(closingTicks);
        }
    }

    public ICoordinator<GraphResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        // A checkpoint holds pairs, so the setup that restores them is given all the time that it needs.
        using var deadline = Deadline.After(checkpoint is null ? options.TimeLimit : null, plan.Cost, time);
        try
        {
            return new BtpgCoordinator(SetUp(deadline.Token), checkpoint, time);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            return new UnpairedCoordinator(plan, model.Value, routes.Value, time);
        }
    }

    public IWorker CreateWorker() => new BtpgWorker(new(() => SetUp(CancellationToken.None)));

    private BtpgSetup SetUp(CancellationToken deadline)
    {
        lock (building)
        {
            setup ??= new(plan, options, model.Value, routes.Value, deadline);
            return setup;
        }
    }
}
