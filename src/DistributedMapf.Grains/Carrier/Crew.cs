using System.Diagnostics;
using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>One worker of a stage: a slot at a silo, under an id that is never used again once it is lost.</summary>
internal sealed class Seat(int id, SiloAddress silo, IWorkerGrain grain)
{
    public int Id { get; } = id;

    public SiloAddress Silo { get; } = silo;

    public IWorkerGrain Grain { get; } = grain;

    /// <summary>How many leases it has been given.</summary>
    public int Turns { get; set; }

    public bool Busy { get; set; }
}

/// <summary>
/// Keeps a coordinator's workers in step with the cluster: it seats workers at every active silo, also those that join
/// late, and takes back what a failed silo held. Used from the carrier's loop alone; calls answer through <c>post</c>.
/// </summary>
internal sealed class Crew(StageId stage, ICoordinator coordinator, int? mostWorkers, SiloServices services, Action<Action> post)
{
    private static readonly TimeSpan Renewal = Workshop.Tenure / 6;
    private static readonly TimeSpan BackOff = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Seat> seats = [];
    private readonly Dictionary<SiloAddress, TimeSpan> nextInvitation = [];

    /// <summary>Silos that stopped answering while they held work, and have not yet been declared dead.</summary>
    private readonly HashSet<SiloAddress> silent = [];
    private int nextId;

    public IReadOnlyList<Seat> Seats => seats;

    /// <summary>The active silos that a job may use, its own first.</summary>
    public static SiloAddress[] SilosFor(int? mostWorkers, SiloServices services) =>
    [
        .. services.Membership.CurrentSnapshot.Members.Values
            .Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress)
            .OrderBy(silo => !silo.Equals(services.Local.SiloAddress))
            .ThenBy(silo => silo)
            .Take(mostWorkers ?? int.MaxValue),
    ];

    /// <summary>Invites the silos that are due, and answers whether one has died while it held work.</summary>
    public bool Review()
    {
        var silos = SilosFor(mostWorkers, services);
        foreach (var silo in silos.Where(silo => nextInvitation.GetValueOrDefault(silo) <= clock.Elapsed))
        {
            nextInvitation[silo] = TimeSpan.MaxValue;
            _ = InviteAsync(silo, mostWorkers is { } most ? (most + silos.Length - 1) / silos.Length : int.MaxValue);
        }

        foreach (var seat in seats.Where(seat => !seat.Busy && !silos.Contains(seat.Silo)).ToList())
            Unseat(seat);
        var members = services.Membership.CurrentSnapshot;
        silent.RemoveWhere(silo => members.GetSiloStatus(silo) is SiloStatus.ShuttingDown or SiloStatus.Stopping);
        return silent.RemoveWhere(silo => members.GetSiloStatus(silo) == SiloStatus.Dead) > 0;
    }

    /// <summary>Whether a silo has died with work, that no review has counted and whose calls may not even have failed yet.</summary>
    public bool HasUncountedCrash() =>
        seats.Where(seat => seat.Busy).Select(seat => seat.Silo).Concat(silent).Any(silo => services.Membership.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Dead);

    /// <summary>After a failed call nobody knows what the worker did, so it is replaced.</summary>
    public void Lose(Seat seat, Exception cause)
    {
        if (!seats.Contains(seat))
            return;
        foreach (var lost in seats.Where(other => other.Silo.Equals(seat.Silo)).ToList())
            Unseat(lost);
        nextInvitation[seat.Silo] = clock.Elapsed + BackOff;
        if (cause is not RefusalException)
            silent.Add(seat.Silo);
        services.Logger.WorkersLost(stage.Job, seat.Silo, cause.Message);
    }

    private void Unseat(Seat seat)
    {
        seats.Remove(seat);
        coordinator.Lose(seat.Id);
    }

    private async Task InviteAsync(SiloAddress silo, int quota)
    {
        var slots = 0;
        try
        {
            slots = await HintedPlacement.OnSilo(silo, () => WorkerGrain.Of(services.Grains, stage.Kind, silo, 0).Open(stage));
        }
        catch (JobFaultException fault)
        {
            post(() => throw fault);
        }
        catch (Exception exception)
        {
            services.Logger.WillRetry($"reach {silo.Endpoint}", stage.Job, exception.Message);
        }

        post(() => Admit(silo, Math.Min(slots, quota)));
    }

    private void Admit(SiloAddress silo, int slots)
    {
        nextInvitation[silo] = clock.Elapsed + (slots > 0 ? Renewal : BackOff);
        if (slots > 0)
            silent.Remove(silo);
        for (var slot = seats.Count(seat => seat.Silo.Equals(silo)); slot < slots && seats.Count < (mostWorkers ?? int.MaxValue); slot++)
        {
            seats.Add(new(nextId, silo, WorkerGrain.Of(services.Grains, stage.Kind, silo, slot)));
            coordinator.Join(nextId++);
        }
    }
}
