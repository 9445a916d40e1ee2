namespace DistributedMapf.Execution;

/// <summary>One way in which a group can keep the agent at some position from moving on.</summary>
/// <param name="Agent">The agent that is waited for.</param>
/// <param name="Low">Its lowest position at which it is in the way inside the run.</param>
/// <param name="High">Its highest. There it stands in the very place that the waiting agent wants.</param>
/// <param name="Group">The number of the group.</param>
/// <param name="NearMode">In this mode of the group, it blocks from every position from low to high.</param>
/// <param name="FarMode">In this mode, it blocks from every position from its start to high.</param>
internal readonly record struct WaitEdge(int Agent, int Low, int High, int Group, GroupMode NearMode, GroupMode FarMode)
{
    /// <summary>Whether the waiting agent is at the entry of a run that the other passes the opposite way.</summary>
    public bool IsAtOppositeRun => Low < High;

    /// <summary>The position from which the other agent would step into that run, at its other end.</summary>
    public int OtherEntry => Low - 1;
}
