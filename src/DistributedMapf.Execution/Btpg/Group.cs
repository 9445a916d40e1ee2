namespace DistributedMapf.Execution;

/// <summary>Why a group can never be a pair, whatever the others are.</summary>
internal enum Bar : byte
{
    None,
    StartOrGoal,
    DoublesBack,
}

/// <summary>The type-2 edges along one run of places that two agents share.</summary>
/// <param name="First">The lowest visit in the run of the agent that the plan sends first.</param>
/// <param name="Second">The lowest visit in the run of the other agent.</param>
/// <param name="Length">The number of places.</param>
/// <param name="Opposite">Whether there are two or more, passed in opposite directions.</param>
/// <param name="Bar">What rules out pairing it.</param>
internal readonly record struct Group(int First, int Second, int Length, bool Opposite, Bar Bar)
{
    /// <summary>How many of its edges the rest do not imply: all in one direction, and only the entry's in opposite ones.</summary>
    public int Links => Opposite ? 1 : Length;

    /// <summary>While the group is fixed, <c>Second + link</c> cannot be entered until the first agent has left this visit.</summary>
    public int Holder(int link) => Opposite ? First + Length - 1 : First + link;

    public SharedRun ToRun(RouteSet routes) =>
        new(routes.AgentOf[First], routes.IndexOf(First), routes.AgentOf[Second], routes.IndexOf(Second), Length, Opposite);
}
