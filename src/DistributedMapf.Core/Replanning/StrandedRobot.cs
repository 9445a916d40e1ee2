namespace DistributedMapf;

/// <summary>Why a robot never reaches its goal.</summary>
public enum StrandingCause
{
    /// <summary>It has stopped for good itself.</summary>
    BrokeDown,

    /// <summary>A robot that has stopped for good stands on its goal, or is cleared onto it.</summary>
    GoalHeld,

    /// <summary>Every way to its goal passes a place that such a robot holds.</summary>
    CutOff,

    /// <summary>There is a way, but no moves were found by which the other robots let it through.</summary>
    NoRoom,
}

/// <summary>A robot that never reaches its goal.</summary>
/// <param name="Agent">Its index, from 0.</param>
/// <param name="Name">Its name.</param>
/// <param name="Cause">Why.</param>
public sealed record StrandedRobot(int Agent, string Name, StrandingCause Cause);
