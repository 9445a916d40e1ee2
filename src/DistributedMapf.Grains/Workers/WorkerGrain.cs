using Orleans.Concurrency;

namespace DistributedMapf.Grains;

/// <summary>
/// Passes leases to its silo's compute threads. A worker's state is in the <see cref="StageRegistry"/>, so closing a
/// stage frees it at once.
/// </summary>
internal abstract class WorkerGrain(JobServices services) : Grain, IWorkerGrain
{
    /// <summary>Well within a call's time-out, so that a lease may take any time and a dead silo still shows.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private bool isOnOwnSilo;

    public static IWorkerGrain Of(IGrainFactory grains, JobKind stage, SiloAddress silo, int slot) => stage switch
    {
        JobKind.Solve => grains.GetGrain<IExpansionWorkerGrain>(slot, silo.ToParsableString()),
        JobKind.Graph => grains.GetGrain<IEdgeCheckGrain>(slot, silo.ToParsableString()),
        JobKind.Deliver => grains.GetGrain<ITrialWorkerGrain>(slot, silo.ToParsableString()),
        _ => grains.GetGrain<ISimulationWorkerGrain>(slot, silo.ToParsableString()),
    };

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.GetPrimaryKeyLong(out var ownSilo);
        isOnOwnSilo = ownSilo == services.Local.SiloAddress.ToParsableString();
        return Task.CompletedTask;
    }

    public async Task<int> Open(StageId stage)
    {
        if (!IsOpenForWork() || stage.Encoding != StageId.EncodingOf(stage.Kind))
            return 0;
        await services.Stages.OpenAsync(stage);
        return services.Settings.Workers;
    }

    public async Task<LeaseReply?> Run(StageId stage, int worker, int turn, byte[] request)
    {
        if (!IsOpenForWork())
            throw new RefusalException(Refusal.Lost, "the silo is shutting down");
        try
        {
            var reply = services.Stages.Find(stage).RunLeaseAsync(worker, turn, request);
            return await reply.WaitAsync(LongestWait, services.Time);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    public Task Close(StageId stage)
    {
        if (IsOpenForWork())
            services.Stages.Close(stage);
        return Task.CompletedTask;
    }

    /// <summary>
    /// A placement hint for a silo that has gone is ignored, and the grain then wakes on another, where it takes no
    /// work.
    /// </summary>
    private bool IsOpenForWork()
    {
        if (!isOnOwnSilo)
            DeactivateOnIdle();
        return isOnOwnSilo && !services.Drain.IsDraining;
    }
}

[Reentrant, GrainType("expansion-worker")]
internal sealed class ExpansionWorkerGrain(JobServices services) : WorkerGrain(services), IExpansionWorkerGrain;

[Reentrant, GrainType("edge-check")]
internal sealed class EdgeCheckGrain(JobServices services) : WorkerGrain(services), IEdgeCheckGrain;

[Reentrant, GrainType("simulation-worker")]
internal sealed class SimulationWorkerGrain(JobServices services) : WorkerGrain(services), ISimulationWorkerGrain;

[Reentrant, GrainType("trial-worker")]
internal sealed class TrialWorkerGrain(JobServices services) : WorkerGrain(services), ITrialWorkerGrain;
