namespace DistributedMapf;

/// <summary>Where an execution stands.</summary>
public enum ExecutionState
{
    /// <summary>Robots are cleared as they ask.</summary>
    Running,

    /// <summary>No clearance grows until it is resumed.</summary>
    Paused,

    /// <summary>Every robot has reported its goal.</summary>
    Completed,

    /// <summary>No clearance will grow again.</summary>
    Cancelled,
}

/// <summary>An execution at one moment.</summary>
public sealed record ExecutionStatus
{
    /// <summary>Names the execution in the cluster until it expires.</summary>
    public required string Id { get; init; }

    /// <summary>Where it stands.</summary>
    public required ExecutionState State { get; init; }

    /// <summary>When the cluster took it.</summary>
    public required DateTimeOffset Started { get; init; }

    /// <summary>When it was completed or cancelled; null until then.</summary>
    public DateTimeOffset? Finished { get; init; }

    /// <summary>The options that it was given.</summary>
    public required ExecutionOptions Options { get; init; }

    /// <summary>How many robots it has.</summary>
    public required int AgentCount { get; init; }

    /// <summary>How many of them have reported their goals; null in a list of executions.</summary>
    public int? Arrived { get; init; }

    /// <summary>Each robot, in the graph's order; empty in a list of executions.</summary>
    public IReadOnlyList<AgentStatus> Agents { get; init; } = [];

    /// <summary>
    /// Robots that stand and wait for each other in a circle. No graph that this system built has any.
    /// </summary>
    public IReadOnlyList<int> Deadlock { get; init; } = [];

    /// <summary>
    /// Why the cluster itself has cancelled it, if it has: the store has forgotten clearances that were given.
    /// </summary>
    public string? HaltReason { get; init; }

    /// <summary>The id of the pipeline whose simulated robots it leads; null for any other execution.</summary>
    public string? Job { get; init; }

    /// <summary>
    /// What an operator should mend, such as settings with which Redis can lose clearances; empty in a list of
    /// executions.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>One robot of an execution at one moment. Robots are given by their indices in the graph.</summary>
public sealed record AgentStatus
{
    /// <summary>Its index in the graph.</summary>
    public required int Index { get; init; }

    /// <summary>Its name in the graph.</summary>
    public required string Name { get; init; }

    /// <summary>The furthest route index that it has reported.</summary>
    public required int Reached { get; init; }

    /// <summary>The furthest route index that it may drive to.</summary>
    public required int Cleared { get; init; }

    /// <summary>The last index of its route.</summary>
    public required int Goal { get; init; }

    /// <summary>Why it would not be cleared further if it asked now.</summary>
    public Hold Hold { get; init; }

    /// <summary>The robot that it waits for, if any.</summary>
    public int? WaitsFor { get; init; }

    /// <summary>
    /// Whether it has yet to arrive, and has not reported for longer than the execution's options allow.
    /// </summary>
    public bool Silent { get; init; }

    /// <summary>
    /// The furthest index that it has reported beyond its clearance; null if it has not, or an operator has cleared
    /// that.
    /// </summary>
    public int? Overrun { get; init; }

    /// <summary>How many of its overruns have been cleared.</summary>
    public int Epoch { get; init; }

    /// <summary>
    /// An index that it has reported with no epoch, and that frees no place since it may be a late copy of an overrun's
    /// report.
    /// </summary>
    public int? Unconfirmed { get; init; }

    /// <summary>
    /// If it is silent, has overrun or is unconfirmed: the robots that wait for it, directly or behind others that are
    /// in order.
    /// </summary>
    public IReadOnlyList<int> HoldsUp { get; init; } = [];

    /// <summary>If it has overrun: the robots that were already cleared to places on the rest of its route.</summary>
    public IReadOnlyList<int> Endangers { get; init; } = [];
}
