namespace DistributedMapf;

/// <summary>Which planner to run.</summary>
public enum Solver
{
    /// <summary>The best choice for the problem.</summary>
    Auto,

    /// <summary>Conflict-based search for the least sum of costs.</summary>
    Optimal,
}

/// <summary>How to plan.</summary>
public sealed record SolveOptions : ComputeOptions
{
    /// <summary>Which planner to run.</summary>
    public Solver Solver { get; init; }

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
        if (MemoryLimit <= 0)
            throw new InputException("the memory limit must be more than 0");
    }
}
