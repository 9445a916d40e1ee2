using System.Diagnostics;
using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>The paths, conflicts and group searches that independence detection needs, in discrete time.</summary>
internal sealed class DiscreteGroupPlanner(LowLevel lowLevel, GroupSearch search, Reasoning reasoning) : IGroupPlanner
{
    /// <summary>A group of at least this size is first searched for a plan in which nobody's cost changes.</summary>
    private const int LargeGroup = 8;

    /// <summary>The partition travels whole, so a lease gets another slice for this many paths in it.</summary>
    private const int AgentsPerSlice = 200;

    // It has every agent as a member, and so holds all the conflicts.
    private readonly NodeView view = new(lowLevel.Problem);
    private readonly List<AgentPair> conflicts = [];

    // The conflicts that each agent had when it last tried a detour. It tries again only once they have changed.
    private readonly SetFingerprint[] conflictsAtLastTry = new SetFingerprint[lowLevel.Problem.Starts.Length];
    private Partition partition = new(new([]), []);

    /// <summary>Turns to a partition, whose paths the other methods then change in place.</summary>
    public void Load(Partition next)
    {
        if (view.Members.IsEmpty)
            view.Reset([.. Enumerable.Range(0, next.Paths.Length)]);
        var known = partition.Paths;
        partition = next;
        for (var agent = 0; agent < next.Paths.Length; agent++)
        {
            var isInView = agent < known.Length && known[agent].AsSpan().SequenceEqual(next.Paths[agent]);
            if (!isInView)
                SetPath(agent, next.Paths[agent]);
        }
    }

    public bool HasPath(int agent) => partition.Paths[agent].Length > 0;

    public bool TryPlanAlone(int agent)
    {
        var state = lowLevel.Unconstrained(agent);
        if (lowLevel.Cost(state) == Time.Never)
            return false;
        SetPath(agent, lowLevel.Path(state, view.AvoidanceTable));
        return true;
    }

    public int SlicesAllowedAfter(int agent) => Math.Max(1, agent / AgentsPerSlice);

    public void AvoidConflicts(AgentGroups groups)
    {
        while (TryDetours(groups))
            lowLevel.Counters[Counter.Dodges]++;
    }

    public List<AgentPair> FindConflicts()
    {
        conflicts.Clear();
        foreach (ref var open in view.Conflicts)
            conflicts.Add(new(open.Conflict.First, open.Conflict.Second));
        Debug.Assert(
            !conflicts.Exists(pair => partition.Groups.AreTogether(pair.First, pair.Second)),
            "Each group's paths are a plan for it.");
        return conflicts;
    }

    public int[]? FindForbiddenRotation()
    {
        if (lowLevel.Problem.Rules.Rotations != Rotations.Forbid)
            return null;
        return RotationFinder.Find(view, lowLevel)?.ConvertAll(branch => branch.Agent).ToArray();
    }

    public DivisionResult SolveIfEasy(int[] members)
    {
        if (reasoning.Independence)
            lowLevel.Counters[Counter.GroupMerges]++;
        if (TrySolveAtPresentCosts(members))
            return DivisionResult.Unfinished;

        search.Begin(partition, members, isHard: false);
        search.RunsJointSearch = true;
        var root = search.Root(partition);
        search.SearchBriefly(root);
        if (search.IsDone)
            return TryAdoptPlan(members) ? DivisionResult.Unfinished : DivisionResult.Unsolvable(members);

        // A hard tree is begun again, because its first splits matter most and were chosen without looking ahead.
        return DivisionResult.HardGroup(members, search.Serialize([root with { Bound = search.Bound }]));
    }

    /// <summary>
    /// A plan in which nobody's cost changes is optimal, so a large group's optimum needs no new proof.
    /// </summary>
    private bool TrySolveAtPresentCosts(int[] members)
    {
        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish || members.Length < LargeGroup)
            return false;
        search.Begin(partition, members, isHard: false);
        search.RunsJointSearch = false;
        search.SearchBriefly(search.RootAtPresentCosts(partition));
        return TryAdoptPlan(members);
    }

    private bool TryAdoptPlan(int[] members)
    {
        var plan = search.BestPlan();
        for (var index = 0; index < plan.Length; index++)
            SetPath(members[index], plan[index]);
        return plan.Length > 0;
    }

    /// <summary>
    /// Gives each agent whose conflicts have changed a path of the same cost with fewer conflicts, if it has one that
    /// keeps clear of its own group. True if fewer conflicts are left in all.
    /// </summary>
    private bool TryDetours(AgentGroups groups)
    {
        var conflictsNow = new SetFingerprint[conflictsAtLastTry.Length];
        foreach (ref var open in view.Conflicts)
        {
            conflictsNow[open.Conflict.First] += SetFingerprint.Of(open.Conflict);
            conflictsNow[open.Conflict.Second] += SetFingerprint.Of(open.Conflict);
        }

        var countBefore = view.Conflicts.Length;
        for (var agent = 0; agent < conflictsNow.Length; agent++)
        {
            if (conflictsNow[agent] == conflictsAtLastTry[agent])
                continue;
            conflictsAtLastTry[agent] = conflictsNow[agent];
            var path = partition.Paths[agent];
            if (lowLevel.Detour(agent, path, view.AvoidanceTable) is not { } detour)
                continue;
            Debug.Assert(detour.Length == path.Length, "A detour keeps the agent's cost.");
            SetPath(agent, detour);
            if (HasConflictWithinGroupOf(agent, groups))
                SetPath(agent, path);
        }

        return view.Conflicts.Length < countBefore;
    }

    private bool HasConflictWithinGroupOf(int agent, AgentGroups groups)
    {
        foreach (ref var open in view.Conflicts)
        {
            if (groups.AreTogether(agent, open.Conflict.First) && groups.AreTogether(agent, open.Conflict.Second))
                return true;
        }

        return false;
    }

    private void SetPath(int agent, int[] path)
    {
        partition.Paths[agent] = path;
        view.Apply(new(lowLevel.Unconstrained(agent), path.Length == 0 ? null : path, null));
    }
}
