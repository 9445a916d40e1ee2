using DistributedMapf.Planning;
using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>Starts a search from root paths that the agents' own grains plan, spread over the job's silos.</summary>
internal static class RootPlanning
{
    private const int CallsInFlight = 64;

    private static readonly TimeSpan LimitCheckInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Gives a coordinator that has the root paths. Null if the solver has no use for them, or they did not all come;
    /// the workers then plan them, as they do on threads.
    /// </summary>
    public static async Task<ICoordinator<SolveResult>?> TryStartAsync(
        StageId id, LocalStage stage, StageClock clock, ICarriedJob job, JobServices services)
    {
        if (stage.Computation is not SolveComputation { StartsFromRoots: true } computation)
            return null;
        if (stage.Request is not SolveRequest request)
            return null;

        var silos = WorkerMembership.SilosFor(request.Options.Workers, services);
        var paths = new int[]?[request.Problem.Agents.Count];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancelled, job.Paused);
        await using var timer = services.Time.CreateTimer(StopIfLate, null, LimitCheckInterval, LimitCheckInterval);
        var options = new ParallelOptions { MaxDegreeOfParallelism = CallsInFlight, CancellationToken = stop.Token };
        try
        {
            await Parallel.ForAsync(0, paths.Length, options, PlanAsync);
        }
        catch (Exception exception) when (exception is not JobFaultException)
        {
            return null;
        }

        return await stage.RunAsync(_ => computation.CreateCoordinatorFromRoots(paths));

        async ValueTask PlanAsync(int agent, CancellationToken cancellation)
        {
            var grain = services.Grains.GetGrain<IAgentGrain>(agent, id.Attempt.ToString("N"));
            var silo = silos[agent % silos.Length];
            paths[agent] = await HintedPlacement.OnSilo(silo, () => grain.PlanAlone(id)).WaitAsync(cancellation);
        }

        void StopIfLate(object? state)
        {
            if (clock.IsUp)
                stop.Cancel();
        }
    }
}
