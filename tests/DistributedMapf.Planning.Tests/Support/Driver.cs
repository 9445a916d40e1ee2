using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Support;

/// <summary>Runs searches on this thread, with leases that are a fixed amount of work on any machine.</summary>
internal static class Driver
{
    /// <summary>A clock by which a lease of 20 ms is that many steps of a search.</summary>
    public static WorkClock Clock(int stepsPerLease = 400) => new(TimeSpan.FromMilliseconds(20) / stepsPerLease);

    /// <summary>
    /// Runs one worker, and stops it at the end of the lease in which it has expanded more than that many nodes, or
    /// tried more than that many neighbourhoods.
    /// </summary>
    public static SolveResult Solve(
        Problem problem,
        Reasoning reasoning,
        long mostNodes,
        Solver solver = Solver.Optimal)
    {
        var options = new SolveOptions { Solver = solver, Reasoning = reasoning, MemoryLimit = 1L << 32 };
        var computation = new SolveComputation(problem, options, Clock());
        return RunUntil(computation, (progress, _) => progress.Done > mostNodes);
    }

    /// <summary>Runs one worker until the search ends, or a condition holds.</summary>
    /// <param name="computation">The search.</param>
    /// <param name="isEnough">Is given the progress and the number of leases done, before each lease.</param>
    /// <param name="checkpoint">Where to start; null for the beginning.</param>
    /// <param name="reason">Why the search is said to be stopped, if it has not ended.</param>
    public static SolveResult RunUntil(
        IComputation<SolveResult> computation,
        Func<JobProgress, int, bool> isEnough,
        byte[]? checkpoint = null,
        StopReason reason = StopReason.TimeLimit)
    {
        var coordinator = computation.CreateCoordinator(checkpoint);
        var worker = computation.CreateWorker();
        coordinator.Join(0);
        for (var leases = 0; !coordinator.IsFinished && !isEnough(coordinator.Progress, leases); leases++)
        {
            var lease = coordinator.Next(0)
                ?? throw new InvalidOperationException("the coordinator is unfinished but has no work");
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, default));
        }

        coordinator.Stop(reason);
        return coordinator.Result(TimeSpan.Zero);
    }
}
