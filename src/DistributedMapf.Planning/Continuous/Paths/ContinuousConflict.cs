namespace DistributedMapf.Planning.Continuous;

/// <summary>Two acts whose discs overlap.</summary>
internal readonly record struct ContinuousConflict(int First, Act FirstAct, int Second, Act SecondAct)
{
    public long Time => Math.Max(FirstAct.Start, SecondAct.Start);

    public ContinuousConflict Flipped => new(Second, SecondAct, First, FirstAct);

    /// <summary>Whether one of the two agents is parked at its goal.</summary>
    public bool IsAtGoal => FirstAct.Parks || SecondAct.Parks;

    public bool Involves(int agent) => First == agent || Second == agent;
}
