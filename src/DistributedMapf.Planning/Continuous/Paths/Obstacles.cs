namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The routes to keep clear of: all in an index but those of the ignored agents. The agent that is being planned must
/// be ignored or have no route.
/// </summary>
internal sealed record Obstacles(RouteIndex Routes, bool[] Ignored)
{
    /// <summary>A new index for folded routes, in which nobody is ignored.</summary>
    public static Obstacles Empty(Pathfinder pathfinder) =>
        new(new(pathfinder, foldsWaits: true), new bool[pathfinder.Problem.Starts.Length]);
}
