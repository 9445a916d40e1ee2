namespace DistributedMapf.Planning.Search;

/// <summary>
/// Two agents, <c>First</c> the lower, that are both at <c>Vertex</c> at step <c>Time</c>; or that swap, with
/// <c>First</c> arriving there from <c>Source</c> at that step.
/// </summary>
internal readonly record struct Conflict(int First, int Second, int Vertex, int Source, int Time)
{
    public bool IsSwap => Source != Vertex;

    public static Conflict Meeting(int one, int other, int vertex, int time) =>
        new(Math.Min(one, other), Math.Max(one, other), vertex, vertex, time);

    /// <summary>Agent <paramref name="one"/> moves from source to vertex, and the other the opposite way.</summary>
    public static Conflict Swap(int one, int other, int source, int vertex, int time) =>
        one < other ? new(one, other, vertex, source, time) : new(other, one, source, vertex, time);
}
