using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>
/// Keeps a coordinator's workers in step with the cluster. It opens the stage on every active silo, also on those that
/// join late, adds a worker for each slot that a silo offers, and takes back what a failed silo held. Used from the
/// carrier's loop alone; the outcomes of its calls reach that loop through <c>post</c>.
/// </summary>
internal sealed class WorkerMembership(
    StageId stage,
    ICoordinator coordinator,
    int? mostWorkers,
    JobServices services,
    Action<CarrierEvent> post)
{
    /// <summary>How often the stage is opened again, so that the silos do not drop it as abandoned.</summary>
    private static readonly TimeSpan RenewalInterval = StageRegistry.IdleLifetime / 6;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private readonly long start = services.Time.GetTimestamp();
    private readonly List<GrainWorkerState> workers = [];

    /// <summary>When the stage is next opened on each silo; never, while a call to open it is under way.</summary>
    private readonly Dictionary<SiloAddress, TimeSpan> nextOpening = [];

    /// <summary>Silos that stopped answering while they held work, and have not yet been declared dead.</summary>
    private readonly HashSet<SiloAddress> unresponsive = [];
    private int nextWorkerId;

    public IReadOnlyList<GrainWorkerState> Workers => workers;

    private TimeSpan Now => services.Time.GetElapsedTime(start);

    /// <summary>The active silos that a job may use, its own first.</summary>
    public static SiloAddress[] SilosFor(int? mostWorkers, JobServices services) =>
    [
        .. services.Membership.CurrentSnapshot.Members.Values
            .Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress)
            .OrderBy(silo => !silo.Equals(services.Local.SiloAddress))
            .ThenBy(silo => silo)
            .Take(mostWorkers ?? int.MaxValue),
    ];

    /// <summary>
    /// Opens the stage on the silos that are due, and drops the idle workers of those that have left. Answers whether a
    /// silo has died while it held work.
    /// </summary>
    public bool Review()
    {
        var silos = SilosFor(mostWorkers, services);
        foreach (var silo in silos)
        {
            if (nextOpening.GetValueOrDefault(silo) > Now)
                continue;
            nextOpening[silo] = TimeSpan.MaxValue;
            var mostSlots = mostWorkers is { } most ? (most + silos.Length - 1) / silos.Length : int.MaxValue;
            _ = OpenStageAsync(silo, mostSlots);
        }

        RemoveWorkers(worker => !worker.IsBusy && !silos.Contains(worker.Silo));

        // A silo that leaves in good order has not crashed, though it will be listed as dead later.
        var members = services.Membership.CurrentSnapshot;
        unresponsive.RemoveWhere(silo => members.GetSiloStatus(silo) is SiloStatus.ShuttingDown or SiloStatus.Stopping);
        var crashes = unresponsive.RemoveWhere(silo => members.GetSiloStatus(silo) == SiloStatus.Dead);
        return crashes > 0;
    }

    /// <summary>
    /// Whether a silo has died with work since the last review. Its calls may not even have failed yet.
    /// </summary>
    public bool HasUncountedCrash()
    {
        var members = services.Membership.CurrentSnapshot;
        var busySilos = workers.Where(worker => worker.IsBusy).Select(worker => worker.Silo);
        return busySilos.Concat(unresponsive).Any(silo => members.GetSiloStatus(silo) == SiloStatus.Dead);
    }

    /// <summary>Takes a silo's offer, and adds workers until the silo has that many.</summary>
    public void AddWorkers(SiloAddress silo, int slots)
    {
        nextOpening[silo] = Now + (slots > 0 ? RenewalInterval : RetryDelay);
        if (slots > 0)
            unresponsive.Remove(silo);
        var slotsInUse = workers.Count(worker => worker.Silo.Equals(silo));
        for (var slot = slotsInUse; slot < slots && workers.Count < (mostWorkers ?? int.MaxValue); slot++)
        {
            var grain = WorkerGrain.Of(services.Grains, stage.Kind, silo, slot);
            workers.Add(new(nextWorkerId, silo, grain));
            coordinator.Join(nextWorkerId);
            nextWorkerId++;
        }
    }

    /// <summary>
    /// After a failed call nobody knows what the worker did, so all workers of its silo are replaced.
    /// </summary>
    public void Lose(GrainWorkerState worker, Exception cause)
    {
        if (!workers.Contains(worker))
            return;
        RemoveWorkers(other => other.Silo.Equals(worker.Silo));
        nextOpening[worker.Silo] = Now + RetryDelay;

        // A silo that refuses is alive.
        if (cause is not RefusalException)
            unresponsive.Add(worker.Silo);
        services.Logger.WorkersLost(stage.Job, worker.Silo, cause.Message);
    }

    private void RemoveWorkers(Predicate<GrainWorkerState> isLost)
    {
        foreach (var worker in workers.FindAll(isLost))
        {
            workers.Remove(worker);
            coordinator.Lose(worker.Id);
        }
    }

    private async Task OpenStageAsync(SiloAddress silo, int mostSlots)
    {
        var slots = 0;
        try
        {
            var grain = WorkerGrain.Of(services.Grains, stage.Kind, silo, slot: 0);
            slots = await HintedPlacement.OnSilo(silo, () => grain.Open(stage));
        }
        catch (JobFaultException fault)
        {
            post(new CarrierEvent.JobFaulted(fault));
        }
        catch (Exception exception)
        {
            services.Logger.WillRetry($"reach {silo.Endpoint}", stage.Job, exception.Message);
        }

        post(new CarrierEvent.SlotsOffered(silo, Math.Min(slots, mostSlots)));
    }
}
