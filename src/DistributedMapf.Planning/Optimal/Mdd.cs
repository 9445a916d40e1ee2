namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// A multi-valued decision diagram: every (vertex, step) on some cheapest path of an agent. Held as windows of time,
/// so an agent with a long wait to spend anywhere has no more entries than the map has intervals.
/// Any allowed path that visits one of its nodes has all its earlier nodes in it too (Property 4 of Li et al.,
/// "Pairwise symmetry reasoning for multi-agent path finding search", 2021).
/// </summary>
/// <param name="Windows">
/// The nodes. Where a least cost is imposed, the goal at the last step is left out: a path that arrives early and
/// waits there visits that node too, and would break the property.
/// </param>
/// <param name="Singletons">For each step up to the cost, its only vertex, or <see cref="Several"/>.</param>
internal sealed record Mdd(MddWindow[] Windows, int[] Singletons)
{
    public const int Several = -1;

    public int Cost => Singletons.Length - 1;

    public long Bytes => 96 + (12L * Windows.Length) + (4L * Singletons.Length);

    public bool IsSingleton(int time) => time >= Cost || Singletons[time] != Several;
}
