namespace DistributedMapf;

/// <summary>Why a robot is not cleared further.</summary>
public enum Hold
{
    /// <summary>It is cleared to its goal, or as far ahead as it asked.</summary>
    None = 0,

    /// <summary>Another robot must pass first.</summary>
    Agent = 1,

    /// <summary>It has overrun its clearance, or its next place is on the route of a robot that has.</summary>
    Overrun = 2,

    /// <summary>The execution is paused.</summary>
    Paused = 3,

    /// <summary>The execution is cancelled: the robot stops within its clearance, and gets no other.</summary>
    Cancelled = 4,
}

/// <summary>How far a robot may drive. It was stored before it was given, and is never taken back.</summary>
public sealed record Clearance
{
    /// <summary>The furthest route index that the robot may drive to.</summary>
    public required int Cleared { get; init; }

    /// <summary>
    /// The furthest index that it has reported. It holds every place from here to the cleared index. A robot that
    /// stands before this index must stop.
    /// </summary>
    public required int Reached { get; init; }

    /// <summary>The last index of its route.</summary>
    public required int Goal { get; init; }

    /// <summary>Why it is not cleared further.</summary>
    public Hold Hold { get; init; }

    /// <summary>The index of the robot that it waits for, if any.</summary>
    public int? WaitsFor { get; init; }

    /// <summary>
    /// How many overruns of this robot have been cleared. A report that echoes it cannot be taken for a late copy of an
    /// overrun.
    /// </summary>
    public int Epoch { get; init; }
}
