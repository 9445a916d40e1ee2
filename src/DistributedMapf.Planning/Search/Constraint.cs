namespace DistributedMapf.Planning.Search;

/// <summary>Checkpoints store these numbers.</summary>
internal enum ConstraintKind
{
    Vertex = 0,
    Edge = 1,
    MinCost = 2,
    MaxCost = 3,
}

/// <summary>
/// A restriction on one agent's path. It is made by the static methods, which say what each kind means.
/// </summary>
/// <param name="Kind">What is restricted.</param>
/// <param name="Vertex">The vertex that is forbidden, or that a forbidden move arrives at.</param>
/// <param name="First">The first step at which it is forbidden, or the limit on the step of the last arrival.</param>
/// <param name="Last">The last step at which it is forbidden.</param>
/// <param name="Source">The vertex that a forbidden move leaves.</param>
internal readonly record struct Constraint(ConstraintKind Kind, int Vertex, int First, int Last, int Source)
{
    /// <summary>Not at the vertex at that step.</summary>
    public static Constraint At(int vertex, int time) => During(vertex, time, time);

    /// <summary>Not at the vertex at any step from first to last.</summary>
    public static Constraint During(int vertex, int first, int last) =>
        new(ConstraintKind.Vertex, vertex, first, Math.Min(last, Time.Never), 0);

    /// <summary>No move from source that arrives at the vertex at that step.</summary>
    public static Constraint Move(int source, int vertex, int arrival) =>
        new(ConstraintKind.Edge, vertex, arrival, arrival, source);

    /// <summary>The last arrival at the goal is at that step or later. Only for agents that stay there.</summary>
    public static Constraint CostAtLeast(int cost) => new(ConstraintKind.MinCost, 0, Math.Min(cost, Time.Never), 0, 0);

    /// <summary>The last arrival at the goal is at that step or earlier.</summary>
    public static Constraint CostAtMost(int cost) => new(ConstraintKind.MaxCost, 0, cost, 0, 0);

    /// <summary>Whether the path breaks one of the constraints at or before its last step.</summary>
    public static bool AnyForbids(ReadOnlySpan<Constraint> constraints, int[] path)
    {
        foreach (ref readonly var constraint in constraints)
        {
            if (constraint.Forbids(path))
                return true;
        }

        return false;
    }

    private bool Forbids(int[] path) => Kind switch
    {
        ConstraintKind.MinCost => path.Length - 1 < First,
        ConstraintKind.MaxCost => path.Length - 1 > First,
        _ when First >= path.Length || Last < First => false,
        ConstraintKind.Edge => path[First] == Vertex && path[First - 1] == Source,
        _ => path.AsSpan(First, Math.Min(Last + 1, path.Length) - First).Contains(Vertex),
    };
}
