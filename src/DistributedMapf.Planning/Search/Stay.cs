namespace DistributedMapf.Planning.Search;

/// <summary>
/// An agent's time at one vertex, from step <c>First</c> to <c>Last</c>. At the step after, it is at <c>Onward</c>.
/// </summary>
internal readonly record struct Stay(int Agent, int First, int Last, int Onward)
{
    /// <summary>Where an agent goes when its path ends.</summary>
    public const int Nowhere = -1;

    /// <summary>The stay that begins at that step of a path.</summary>
    public static Stay From(int agent, int[] path, int first, AtGoal atGoal)
    {
        var last = first;
        while (last + 1 < path.Length && path[last + 1] == path[first])
            last++;
        if (last + 1 < path.Length)
            return new(agent, first, last, path[last + 1]);
        return new(agent, first, atGoal == AtGoal.Stay ? Time.Never : last, Nowhere);
    }
}
