namespace DistributedMapf.Planning.Optimal;

/// <summary>The steps from <c>First</c> to <c>Last</c> at a vertex.</summary>
internal readonly record struct Window(int Vertex, int First, int Last);

/// <summary>
/// A multi-valued decision diagram: every (vertex, step) on some cheapest path of an agent. Held as windows of time,
/// so an agent with a long wait to spend anywhere has no more entries than the map has intervals.
/// Any allowed path that visits one of its nodes has all its earlier nodes in it too (the paper's Property 4).
/// </summary>
/// <param name="Windows">The nodes. Where a least cost is imposed the last one is left out, as a path that waits at the goal visits it and breaks that property.</param>
/// <param name="Singletons">For each step up to the cost, the only vertex at that step, or <see cref="Several"/>.</param>
internal sealed record Mdd(Window[] Windows, int[] Singletons)
{
    public const int Several = -1;

    public int Cost => Singletons.Length - 1;

    public long Bytes => 96 + (12L * Windows.Length) + (4L * Singletons.Length);

    public bool IsSingleton(int time) => time >= Cost || Singletons[time] != Several;
}
