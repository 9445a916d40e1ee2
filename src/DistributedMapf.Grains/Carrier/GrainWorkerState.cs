namespace DistributedMapf.Grains;

/// <summary>
/// A carrier's record of one worker: a slot of a silo, under an id that is never used again once it is lost.
/// </summary>
internal sealed class GrainWorkerState(int id, SiloAddress silo, IWorkerGrain grain)
{
    public int Id { get; } = id;

    public SiloAddress Silo { get; } = silo;

    public IWorkerGrain Grain { get; } = grain;

    /// <summary>How many leases it has been given, which is also the turn number of its next.</summary>
    public int LeaseCount { get; set; }

    /// <summary>Whether a call to it is under way.</summary>
    public bool IsBusy { get; set; }
}
