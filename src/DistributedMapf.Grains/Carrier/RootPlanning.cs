using DistributedMapf.Planning;
using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>Starts a search from root paths that the agents' own grains plan, spread over the job's silos.</summary>
internal static class RootPlanning
{
    private const int CallsInFlight = 64;

    /// <summary>Null if the solver has no use for the paths, or they did not all come; the workers then plan them, as they do on threads.</summary>
    public static async Task<ICoordinator<SolveResult>?> TryStartAsync(StageId id, LocalStage stage, StageClock clock, ICarriedJob job, SiloServices services)
    {
        if (stage is not { Computation: SolveComputation { StartsFromRoots: true } computation, Request: SolveRequest request })
            return null;
        var silos = Crew.SilosFor(request.Options.Workers, services);
        var paths = new int[]?[request.Problem.Agents.Count];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancelled, job.Paused);
        await using var watch = new Timer(_ => StopIfLate(), null, 100, 100);
        try
        {
            await Parallel.ForAsync(0, paths.Length, new ParallelOptions { MaxDegreeOfParallelism = CallsInFlight, CancellationToken = stop.Token }, async (agent, cancellation) =>
            {
                var grain = services.Grains.GetGrain<IAgentGrain>(agent, id.Attempt.ToString("N"));
                paths[agent] = await HintedPlacement.OnSilo(silos[agent % silos.Length], () => grain.PlanAlone(id)).WaitAsync(cancellation);
            });
        }
        catch (Exception exception) when (exception is not JobFaultException)
        {
            return null;
        }

        return await stage.RunAsync(_ => computation.CreateCoordinatorFromRoots(paths));

        void StopIfLate()
        {
            if (clock.IsUp)
                stop.Cancel();
        }
    }
}
