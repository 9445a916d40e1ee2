using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Builds a BTPG (Su, Veerapaneni and Li, "BTPG-max: Achieving Local Maximal Bidirectional Pairs").</summary>
internal sealed class BtpgComputation(Plan plan, GraphOptions options) : IComputation<GraphResult>
{
    // What it takes, for each step of the plan, to simulate and assemble a graph that was cut short.
    private static readonly TimeSpan ClosingTimePerStep = TimeSpan.FromMicroseconds(15);

    private readonly Lazy<BtpgSetup> setup = new(() => new(plan, options));

    /// <summary>Short of the user's limit, so that the closing work fits in it too.</summary>
    public TimeSpan? TimeLimit => options.TimeLimit is { } limit ? limit - TimeSpan.FromTicks(Math.Min(limit.Ticks / 4, ClosingTimePerStep.Ticks * (long)plan.Cost)) : null;

    public ICoordinator<GraphResult> CreateCoordinator(byte[]? checkpoint = null) => new BtpgCoordinator(setup.Value, checkpoint);

    public IWorker CreateWorker() => new BtpgWorker(setup);
}
