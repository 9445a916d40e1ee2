namespace DistributedMapf;

/// <summary>What a job computes.</summary>
public enum JobKind
{
    /// <summary>A plan; the result is a <see cref="SolveResult"/>.</summary>
    Solve,

    /// <summary>An execution graph; the result is a <see cref="GraphResult"/>.</summary>
    Graph,

    /// <summary>A graph's behaviour under delays; the result is a <see cref="SimulationResult"/>.</summary>
    Simulate,

    /// <summary>All three, and a run on agent grains; the result is a <see cref="PipelineResult"/>.</summary>
    Pipeline,

    /// <summary>A schedule of pickups and deliveries; the result is a <see cref="DeliveryResult"/>.</summary>
    Deliver,

    /// <summary>A graph's robots with new routes under delays; the result is a <see cref="ReplanResult"/>.</summary>
    Replan,
}

/// <summary>Where a job stands.</summary>
public enum JobState
{
    /// <summary>Stored, and waiting for its turn.</summary>
    Queued,

    /// <summary>At work.</summary>
    Running,

    /// <summary>It has a result, which says whether a limit ran out.</summary>
    Completed,

    /// <summary>Stopped on request. Its result is the best by then.</summary>
    Cancelled,

    /// <summary>It has no result, and will not be tried again.</summary>
    Failed,
}

/// <summary>Why a job failed.</summary>
public enum JobFailure
{
    /// <summary>Its input is wrong.</summary>
    BadInput,

    /// <summary>It outgrew a silo's memory.</summary>
    OutOfMemory,

    /// <summary>Too many silos died while they ran it.</summary>
    Crashes,

    /// <summary>Its computation threw an exception.</summary>
    Error,
}

/// <summary>A job at one moment.</summary>
public sealed record JobStatus
{
    // The warnings are kept as one text, so that two statuses with the same ones are equal.
    private readonly string warnings = "";

    /// <summary>Names the job in the cluster until it expires.</summary>
    public required string Id { get; init; }

    /// <summary>What it computes.</summary>
    public required JobKind Kind { get; init; }

    /// <summary>Where it stands.</summary>
    public required JobState State { get; init; }

    /// <summary>When the cluster took it.</summary>
    public required DateTimeOffset Submitted { get; init; }

    /// <summary>When it ended; null until then.</summary>
    public DateTimeOffset? Finished { get; init; }

    /// <summary>How far it has come; null before it starts, and in a list of jobs.</summary>
    public JobProgress? Progress { get; init; }

    /// <summary>
    /// While a pipeline runs, how many of its stages can be fetched: 1 with its plan, 2 with its graph, and 3 with its
    /// simulation. Otherwise 0, and in a list of jobs too.
    /// </summary>
    public int FinishedStages { get; init; }

    /// <summary>
    /// Where its work was done since it last started or resumed; null before it starts, and in a list of jobs.
    /// </summary>
    public JobWork? Work { get; init; }

    /// <summary>How many silos died while they ran it.</summary>
    public int Crashes { get; init; }

    /// <summary>Why it failed, or why a pipeline that has a result stopped before its last stage.</summary>
    public JobFailure? Failure { get; init; }

    /// <summary>What went wrong, in words.</summary>
    public string? Error { get; init; }

    /// <summary>What its result takes in the store; null if it has none, or the size was not kept.</summary>
    public long? ResultBytes { get; init; }

    /// <summary>
    /// The warnings of the job's input, and what an operator should mend, such as settings with which Redis can lose
    /// the job; empty in a list of jobs.
    /// </summary>
    public IReadOnlyList<string> Warnings
    {
        get => warnings.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        init => warnings = string.Join('\n', value);
    }
}

/// <summary>How a job's work was spread, and what spreading it cost.</summary>
public sealed record JobWork
{
    /// <summary>The address of the silo that runs the coordinator.</summary>
    public required string Coordinator { get; init; }

    /// <summary>For each silo's address, the pieces of work that it finished.</summary>
    public IReadOnlyDictionary<string, long> Leases { get; init; } = new Dictionary<string, long>();

    /// <summary>The bytes of those pieces and of their replies.</summary>
    public long Bytes { get; init; }

    /// <summary>The time that workers spent on them, added up.</summary>
    public TimeSpan WorkerTime { get; init; }

    /// <summary>The time that the coordinator spent handing out work, merging replies and making checkpoints.</summary>
    public TimeSpan CoordinatorTime { get; init; }

    /// <summary>The checkpoints stored.</summary>
    public int Checkpoints { get; init; }
}
