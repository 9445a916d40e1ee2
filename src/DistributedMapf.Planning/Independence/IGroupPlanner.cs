namespace DistributedMapf.Planning.Independence;

/// <summary>
/// What <see cref="IndependenceDetection{TPlanner}"/> needs of a model of time: it holds a path for each agent, and
/// changes them on request. After every call, each group's paths must be an optimal plan for that group alone.
/// </summary>
internal interface IGroupPlanner
{
    bool HasPath(int agent);

    /// <summary>Gives an agent a shortest path as its first; false if it cannot reach its goal.</summary>
    bool TryPlanAlone(int agent);

    /// <summary>How many slices of time a lease may last once it has given that agent its first path.</summary>
    int SlicesAllowedAfter(int agent);

    /// <summary>
    /// Removes what conflicts it can by giving agents other paths of the same cost. No new path may conflict with the
    /// agent's own group.
    /// </summary>
    void AvoidConflicts(AgentGroups groups);

    /// <summary>Every pair of agents whose paths conflict, at least once. The next call may reuse the list.</summary>
    List<AgentPair> FindConflicts();

    /// <summary>
    /// Agents that move in a ring which the rules forbid; null if there are none. It is asked only when no two paths
    /// conflict.
    /// </summary>
    int[]? FindForbiddenRotation();

    /// <summary>
    /// Searches briefly for an optimal plan for a newly merged group. If it finds one it adopts the paths and gives
    /// <see cref="DivisionResult.Unfinished"/>; otherwise it keeps the old paths and reports the group as hard or
    /// unsolvable.
    /// </summary>
    DivisionResult SolveIfEasy(int[] members);
}
