namespace DistributedMapf.Execution;

/// <summary>A stretch of one agent's route. Its ends are visits, not route indices, and both belong to it.</summary>
internal readonly record struct VisitRange(int Agent, int Low, int High)
{
    public bool Contains(int visit) => visit <= High && visit >= Low;

    /// <summary>Whether it shares a visit with another stretch of the same route.</summary>
    public bool Overlaps(int low, int high) => low <= High && high >= Low;
}
