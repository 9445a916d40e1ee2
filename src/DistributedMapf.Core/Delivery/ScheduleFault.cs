namespace DistributedMapf;

/// <summary>The ways in which a schedule can be wrong.</summary>
public enum ScheduleFaultKind
{
    /// <summary>An agent does not start on a parking node.</summary>
    WrongStart,

    /// <summary>An agent moves where there is no edge, or sideways.</summary>
    IllegalMove,

    /// <summary>An action starts before the one before it ends, or does not take its time.</summary>
    WrongTiming,

    /// <summary>A load or unload has the wrong node, facing or task, or comes too early.</summary>
    WrongHandling,

    /// <summary>Two agents hold one node or edge at once.</summary>
    Collision,

    /// <summary>An agent does not end empty on its own parking node.</summary>
    NotParked,

    /// <summary>A task is never delivered.</summary>
    Undelivered,
}

/// <summary>One thing that is wrong with a schedule.</summary>
public sealed record ScheduleFault
{
    /// <summary>What kind of fault it is.</summary>
    public required ScheduleFaultKind Kind { get; init; }

    /// <summary>The indices of the agents at fault.</summary>
    public required IReadOnlyList<int> Agents { get; init; }

    /// <summary>The id of the node where it happens; for an edge, of one end.</summary>
    public string? Node { get; init; }

    /// <summary>When it happens.</summary>
    public double Time { get; init; }

    /// <summary>A sentence that names the agents, place and time.</summary>
    public required string Message { get; init; }
}
