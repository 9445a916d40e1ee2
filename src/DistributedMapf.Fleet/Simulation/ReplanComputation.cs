using DistributedMapf.Execution;
using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Simulates a graph's robots with new routes. Several runs are played side by side, one on each worker. A single run
/// is played by the coordinator, and all workers make its repairs.
/// </summary>
internal sealed class ReplanComputation : IComputation<ReplanResult>
{
    private readonly ReplanJob job;

    /// <exception cref="InputException">An option is out of range, or is for other agents than the graph's.</exception>
    public ReplanComputation(ExecutionGraph graph, Map map, ReplanOptions options)
    {
        options.Check();
        options.CheckFor(graph);
        job = new(graph, map, options);
    }

    public TimeSpan? TimeLimit => job.Options.TimeLimit;

    private bool IsShared => job.Options.RunCount == 1 && job.Options.Workers != 1;

    /// <exception cref="InputException">The graph is unsafe, does not fit the map, or has a rotation.</exception>
    public ICoordinator<ReplanResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        if (checkpoint is null)
            GraphSafety.Check(job.Graph);

        // A fault of the input must show here, since a carrier takes a worker's exception for one of the machine.
        _ = job.Routes;
        return IsShared ? new SharedRunCoordinator(job, checkpoint) : new SeparateRunsCoordinator(job, checkpoint);
    }

    public IWorker CreateWorker() =>
        IsShared ? new RepairWorker(job.Tables, job.Options.Seed) : new SeparateRunsWorker(job);
}
