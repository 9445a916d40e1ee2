using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Support;

internal static class Driver
{
    /// <summary>Runs one worker on this thread, and stops it once it has expanded more than that many nodes, or tried more than that many neighbourhoods.</summary>
    public static SolveResult Solve(Problem problem, Reasoning reasoning, long mostNodes, Solver solver = Solver.Optimal)
    {
        var computation = new SolveComputation(problem, new() { Solver = solver, Reasoning = reasoning, MemoryLimit = 1L << 32 });
        var (coordinator, worker) = (computation.CreateCoordinator(), computation.CreateWorker());
        coordinator.Join(0);
        while (coordinator.Progress.Done <= mostNodes && coordinator.Next(0) is { } lease)
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, default));
        Assert.True(coordinator.IsFinished || coordinator.Progress.Done > mostNodes, "the coordinator is unfinished but has no work");
        coordinator.Stop(StopReason.TimeLimit);
        return coordinator.Result(TimeSpan.Zero);
    }
}
