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

    /// <summary>An agent stands on a place that is blocked or not on the map.</summary>
    BlockedPlace,

    /// <summary>An agent moves where there is no edge.</summary>
    IllegalMove,

    /// <summary>Two agents are in one place at one time.</summary>
    Collision,

    /// <summary>Two agents exchange places in one step.</summary>
    Swap,

    /// <summary>A ring of agents steps at once, and the rules forbid it.</summary>
    Rotation,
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

    /// <summary>The step at which it happens; for a move, the step of arrival.</summary>
    public int Time { get; init; }

    /// <summary>A sentence that names the agents, place and time.</summary>
    public required string Message { get; init; }
}
