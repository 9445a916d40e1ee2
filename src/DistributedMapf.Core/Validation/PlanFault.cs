namespace DistributedMapf;

/// <summary>The ways in which a plan can be wrong.</summary>
public enum FaultKind
{
    /// <summary>The plan and the problem have different numbers of agents.</summary>
    AgentCount,

    /// <summary>A path does not begin at the agent's start.</summary>
    WrongStart,

    /// <summary>A path does not end at the agent's goal.</summary>
    WrongGoal,

    /// <summary>An agent stands on, or its disc overlaps, a place that is blocked or not on the map.</summary>
    BlockedPlace,

    /// <summary>An agent moves where there is no edge.</summary>
    IllegalMove,

    /// <summary>Two agents are in one place at one time, or their discs overlap.</summary>
    Collision,

    /// <summary>Two agents exchange places in one step.</summary>
    Swap,

    /// <summary>A ring of agents steps at once, and the rules forbid it.</summary>
    Rotation,

    /// <summary>
    /// In a continuous plan, an agent does not begin at time 0, goes back in time, or moves at another speed than 1.
    /// </summary>
    WrongTiming,
}

/// <summary>One thing that is wrong with a plan.</summary>
public sealed record PlanFault
{
    /// <summary>What kind of fault it is.</summary>
    public required FaultKind Kind { get; init; }

    /// <summary>The indices of the agents at fault.</summary>
    public required IReadOnlyList<int> Agents { get; init; }

    /// <summary>Where it happens, if at a place.</summary>
    public Place? Place { get; init; }

    /// <summary>When it happens; for a move, the time of arrival.</summary>
    public double Time { get; init; }

    /// <summary>A sentence that names the agents, place and time.</summary>
    public required string Message { get; init; }
}
