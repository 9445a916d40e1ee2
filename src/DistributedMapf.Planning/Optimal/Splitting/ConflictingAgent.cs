namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>An agent in a tree node: its constraints and its path.</summary>
internal readonly record struct ConflictingAgent(ConstrainedAgent State, int[] Path)
{
    public int Agent => State.Agent;

    public int Cost => Path.Length - 1;

    public int At(int time) => Path[Math.Min(time, Path.Length - 1)];
}
