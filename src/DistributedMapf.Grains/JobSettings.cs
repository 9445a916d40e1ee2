namespace DistributedMapf.Grains;

/// <summary>
/// How a silo runs jobs. docs/cluster.md describes each setting; give every silo of a cluster the same limits.
/// </summary>
internal class JobSettings
{
    /// <summary>Compute threads, shared by all jobs.</summary>
    public int Workers { get; set; } = Environment.ProcessorCount;

    public int MaxRunningJobs { get; set; } = 16;

    public int MaxQueuedJobs { get; set; } = 1000;

    /// <summary>How many live executions may be unfinished.</summary>
    public int MaxExecutions { get; set; } = 1000;

    public int MaxRequestMegabytes { get; set; } = 64;

    /// <summary>No job is accepted while the results of finished ones take this much of the store.</summary>
    public int MaxResultMegabytes { get; set; } = 1024;

    /// <summary>A job fails once more silos than this have died while running it.</summary>
    public int MaxCrashes { get; set; } = 5;

    /// <summary>How long a finished job or execution is kept.</summary>
    public double RetentionSeconds { get; set; } = 24 * 60 * 60;

    /// <summary>The least time between two checkpoints of a job.</summary>
    public double CheckpointSeconds { get; set; } = 2;

    /// <summary>The live memory past which the silo fails the job that has allocated most.</summary>
    public long MemoryMegabytes { get; set; } = (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20) * 4 / 5;

    /// <summary>
    /// The most that a planner's memory limit may be; null for <see cref="MemoryMegabytes"/>. A job that sets no limit
    /// gets half of <see cref="MemoryMegabytes"/>, within this bound.
    /// </summary>
    public long? JobMemoryMegabytes { get; set; }

    /// <summary>Whether the store outlives the silos. If not, checkpoints and reminders are of no use.</summary>
    internal bool Durable { get; set; }
}
