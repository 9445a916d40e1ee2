using Orleans.Concurrency;

namespace DistributedMapf.Contracts;

/// <summary>One worker slot of a silo, shared by all jobs; the key is the slot and the silo's address.</summary>
[Alias("worker")]
internal interface IWorkerGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>
    /// Loads a stage on this silo, or keeps it loaded, and answers how many slots the silo has: none while it drains.
    /// </summary>
    [Alias("open")]
    Task<int> Open(StageId stage);

    /// <summary>
    /// Runs a worker's lease number <paramref name="turn"/>, counted from 0. Null means that it is still at work:
    /// call again, with the same turn, to wait longer.
    /// </summary>
    [Alias("run")]
    Task<LeaseReply?> Run(StageId stage, int worker, int turn, [Immutable] byte[] request);

    /// <summary>Stops the stage's work on this silo and frees its memory.</summary>
    [Alias("close"), OneWay]
    Task Close(StageId stage);
}

/// <summary>Searches subtrees of a planner's tree.</summary>
[Alias("expansion-worker")]
internal interface IExpansionWorkerGrain : IWorkerGrain;

/// <summary>Checks batches of a BTPG's groups.</summary>
[Alias("edge-check")]
internal interface IEdgeCheckGrain : IWorkerGrain;

/// <summary>Simulates batches of seeds.</summary>
[Alias("simulation-worker")]
internal interface ISimulationWorkerGrain : IWorkerGrain;

/// <summary>Runs stretches of the trials in a sweep over fleet sizes and alphas.</summary>
[Alias("trial-worker")]
internal interface ITrialWorkerGrain : IWorkerGrain;
