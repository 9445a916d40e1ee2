namespace DistributedMapf;

/// <summary>What an agent does once its path ends.</summary>
public enum AtGoal
{
    /// <summary>It occupies its goal for ever.</summary>
    Stay,

    /// <summary>It occupies its goal for the step of arrival, then leaves the map.</summary>
    Vanish,
}

/// <summary>
/// Whether a ring of three or more agents may step at once, each into the place that the next leaves.
/// </summary>
public enum Rotations
{
    /// <summary>It may, as in the classic model.</summary>
    Allow,

    /// <summary>It may not: real robots cannot follow such a plan without moving in lockstep.</summary>
    Forbid,
}

/// <summary>The variant of the problem. The default value is the classic one.</summary>
/// <param name="AtGoal">What an agent does once its path ends.</param>
/// <param name="Rotations">Whether rings of agents may step at once.</param>
/// <param name="Motion">
/// How agents move in continuous time; null for discrete time, in which a move and a wait each take one step.
/// </param>
public readonly record struct Rules(
    AtGoal AtGoal = AtGoal.Stay,
    Rotations Rotations = Rotations.Allow,
    Motion? Motion = null);
