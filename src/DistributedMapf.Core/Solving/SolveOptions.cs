namespace DistributedMapf;

/// <summary>Which planner to run.</summary>
public enum Solver
{
    /// <summary>
    /// A plan soon, then a proof of optimality where that is in reach and improvement otherwise. Without a time limit
    /// it stops after 60 s.
    /// </summary>
    Auto,

    /// <summary>Conflict-based search for the least sum of costs.</summary>
    Optimal,

    /// <summary>
    /// A plan soon, even for thousands of agents, then improvement until the time limit, or for 60 s.
    /// </summary>
    Anytime,

    /// <summary>A plan that is proved to cost at most <see cref="SolveOptions.Bound"/> times the optimum.</summary>
    Bounded,

    /// <summary>
    /// Greedy conflict-based search for discs, which ends with its first plan, or after 60 s. In discrete time it needs
    /// a grid with rotations allowed.
    /// </summary>
    Greedy,
}

/// <summary>How to plan.</summary>
public sealed record SolveOptions : ComputeOptions
{
    /// <summary>Which planner to run.</summary>
    public Solver Solver { get; init; }

    /// <summary>For <see cref="Solver.Bounded"/>: how many times the optimum a plan may cost, from 1 to 1000.</summary>
    public double Bound { get; init; } = 1.2;

    /// <summary>
    /// How collisions of discs are split; null for the strongest kind that suits the solver. With
    /// <see cref="Solver.Auto"/>, a conditional kind picks <see cref="Solver.Greedy"/>. In discrete time it needs a
    /// grid with rotations allowed.
    /// </summary>
    public DiscConstraints? Constraints { get; init; }

    /// <summary>
    /// The bytes that the search may hold in each process before it stops with its best bound;
    /// null for half of the memory that the process may use.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>The techniques of the optimal search. They change its speed, never the cost.</summary>
    public Reasoning Reasoning { get; init; } = new();

    internal override void Check()
    {
        base.Check();
        CheckDefined(Solver);
        CheckDefined(Reasoning.Heuristic);
        CheckDefined(Reasoning.Rectangles);
        CheckDefined(Reasoning.Corridors);
        CheckDefined(Reasoning.ConflictOrder);
        CheckDefined(Constraints ?? default);
        if (Solver == Solver.Optimal && Constraints is DiscConstraints.Tcc or DiscConstraints.Tcp)
        {
            throw new InputException(
                "tcc and tcp constraints can cut off the best plan, so they cannot go with the optimal solver; "
                + $"use {Mention.Solver.SetTo(Solver.Greedy)}, or other {Mention.Constraints}");
        }

        if (Bound is not (>= 1 and <= 1000))
        {
            throw new InputException(
                $"the bound must be from 1 to 1000, not {Bound}; 1.2 allows a plan 20% dearer than the optimum");
        }

        if (MemoryLimit <= 0)
            throw new InputException("the memory limit must be more than 0");
    }
}
