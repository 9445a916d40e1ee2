namespace DistributedMapf.Execution;

/// <summary>Why a group of a graph keeps its planned order.</summary>
public enum FixedReason
{
    /// <summary>It holds the first agent's start or the second agent's goal.</summary>
    StartOrGoal,

    /// <summary>A route doubles back in it.</summary>
    DoublesBack,

    /// <summary>Pairing it would allow a deadlock.</summary>
    Deadlock,

    /// <summary>The search for a deadlock ran out of steps.</summary>
    Undecided,

    /// <summary>Nothing forbids pairing it: the options, a limit or its harm under delays left it fixed.</summary>
    NoDeadlock,
}

/// <summary>An agent in a deadlock.</summary>
/// <param name="Agent">The agent.</param>
/// <param name="Index">The route index at which it is stuck.</param>
public readonly record struct StuckAgent(int Agent, int Index);

/// <summary>Why one group is fixed.</summary>
public sealed record GroupExplanation
{
    /// <summary>The group.</summary>
    public required SharedRun Group { get; init; }

    /// <summary>Why it is fixed.</summary>
    public required FixedReason Reason { get; init; }

    /// <summary>
    /// The deadlock, if that is the reason: each agent waits for the next, and the last for the first.
    /// </summary>
    public IReadOnlyList<StuckAgent> Deadlock { get; init; } = [];

    /// <summary>All of this in words, with names and places; a deadlock takes a line for each agent.</summary>
    public required string Message { get; init; }
}
