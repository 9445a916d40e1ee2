using System.Diagnostics;
using DistributedMapf.Planning.Sharing;

namespace DistributedMapf.Planning.Independence;

/// <summary>
/// Independence detection (Standley, 2010), which divides a problem into groups that can be solved apart. Agents start
/// in groups of one. A conflict between groups is first avoided with paths of the same cost; failing that, the groups
/// are merged and solved again as one.
/// Invariant: each group's paths are an optimal plan for that group alone. So their total cost is a lower bound, and
/// they are an optimal plan as soon as no two groups conflict.
/// We depart from the paper in merging the smallest conflicting groups first, in avoiding conflicts one agent at a
/// time, and in handing a group that is not quickly solved to all workers. The groups and paths are all the state that
/// matters, so any worker can resume the work.
/// </summary>
/// <typeparam name="TPlanner">Holds the paths, finds their conflicts and solves groups.</typeparam>
/// <param name="planner">It must hold the paths that belong to the groups given to <see cref="Run"/>.</param>
/// <param name="isEnabled">If false, the first conflict makes one group of all agents.</param>
internal sealed class IndependenceDetection<TPlanner>(TPlanner planner, bool isEnabled)
    where TPlanner : IGroupPlanner
{
    /// <summary>Goes on until the time is up or there is something to report. Changes the groups in place.</summary>
    public DivisionResult Run(AgentGroups groups, LeaseTimer timer)
    {
        for (var agent = 0; agent < groups.AgentCount; agent++)
        {
            if (planner.HasPath(agent))
                continue;
            if (!planner.TryPlanAlone(agent))
                return DivisionResult.Unreachable(agent);
            if (timer.HasUsed(LeaseTimer.Slice * planner.SlicesAllowedAfter(agent)))
                return DivisionResult.Unfinished;
        }

        DivisionResult result;
        do
        {
            if (MergeDependentGroups(groups) is not { } members)
                return DivisionResult.Finished;
            Debug.Assert(members.Length > 1, "A merged group has several members.");
            result = planner.SolveIfEasy(members);
        }
        while (result.Status == DivisionStatus.Unfinished && !timer.IsUp());
        return result;
    }

    /// <summary>The members of the new group; null if the paths are a plan.</summary>
    private int[]? MergeDependentGroups(AgentGroups groups)
    {
        if (isEnabled)
            planner.AvoidConflicts(groups);
        var dependent = groups.SmallestConflict(planner.FindConflicts()) is { } conflict
            ? [conflict.First, conflict.Second]
            : planner.FindForbiddenRotation();
        if (dependent is null)
            return null;
        return isEnabled ? groups.Merge(dependent) : groups.MergeAll();
    }
}
