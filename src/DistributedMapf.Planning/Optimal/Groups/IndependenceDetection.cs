using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// Independence detection (Standley, 2010). Agents start in groups of one. A conflict between groups is first dodged
/// with paths of the same cost; failing that the groups are merged, and must be solved again as one.
/// The partition is all the state that matters, so any worker can resume the work.
/// </summary>
internal sealed class IndependenceDetection(LowLevel lowLevel, Reasoning reasoning)
{
    public const int NoGroup = -1;

    private readonly NodeView view = new(lowLevel.Problem);

    // The conflicts that each agent had when it last tried to dodge; it tries again only once they change.
    private readonly Fingerprint[] triedWith = new Fingerprint[lowLevel.Problem.Starts.Length];
    private Partition partition = new([], []);

    /// <summary>Turns to a partition, which the other methods then change in place.</summary>
    public void Load(Partition next)
    {
        if (view.Members.IsEmpty)
            view.Reset([.. Enumerable.Range(0, next.Paths.Length)]);
        var known = partition.Paths;
        partition = next;
        for (var agent = 0; agent < next.Paths.Length; agent++)
        {
            if (agent >= known.Length || !known[agent].AsSpan().SequenceEqual(next.Paths[agent]))
                SetPath(agent, next.Paths[agent]);
        }
    }

    /// <summary>Gives an agent its first path; false if it cannot reach its goal.</summary>
    public bool PlanAlone(int agent)
    {
        var state = lowLevel.Unconstrained(agent);
        if (lowLevel.Cost(state) == Time.Never)
            return false;
        SetPath(agent, lowLevel.Path(state, view.Occupancy));
        return true;
    }

    public void SetPath(int agent, int[] path)
    {
        partition.Paths[agent] = path;
        view.Apply(new(lowLevel.Unconstrained(agent), path.Length == 0 ? null : path, null));
    }

    /// <summary>Merges groups that hinder each other and returns the new group; <see cref="NoGroup"/> if the paths are a plan.</summary>
    public int Merge()
    {
        if (!reasoning.Independence)
            return view.Conflicts.IsEmpty && Ring() is null ? NoGroup : Unite(view.Members);
        while (Dodge())
            lowLevel.Counters[Counter.Dodges]++;
        return view.Conflicts.IsEmpty ? Ring() is { } ring ? Unite(ring) : NoGroup : Unite(SmallestConflict());
    }

    private int[]? Ring() => lowLevel.Problem.Rules.Rotations == Rotations.Forbid ? RingFinder.Find(view, lowLevel)?.ConvertAll(branch => branch.Agent).ToArray() : null;

    /// <summary>Gives each agent in a conflict a path of the same cost with fewer, if it has one that spares its own group.</summary>
    private bool Dodge()
    {
        var troubles = new Fingerprint[triedWith.Length];
        foreach (ref var open in view.Conflicts)
        {
            troubles[open.Conflict.First] += Fingerprint.Of(open.Conflict);
            troubles[open.Conflict.Second] += Fingerprint.Of(open.Conflict);
        }

        var before = view.Conflicts.Length;
        for (var agent = 0; agent < troubles.Length; agent++)
        {
            if (troubles[agent] == triedWith[agent])
                continue;
            triedWith[agent] = troubles[agent];
            var path = partition.Paths[agent];
            if (lowLevel.Detour(agent, path, view.Occupancy) is not { } detour)
                continue;
            SetPath(agent, detour);
            if (HasConflictWithin(partition.GroupOf[agent]))
                SetPath(agent, path);
        }

        return view.Conflicts.Length < before;
    }

    private bool HasConflictWithin(int group)
    {
        foreach (ref var open in view.Conflicts)
        {
            if (partition.GroupOf[open.Conflict.First] == group && partition.GroupOf[open.Conflict.Second] == group)
                return true;
        }

        return false;
    }

    private int[] SmallestConflict()
    {
        var sizes = new int[partition.GroupOf.Length];
        foreach (var group in partition.GroupOf)
            sizes[group]++;
        var best = (Size: int.MaxValue, First: 0, Second: 0);
        foreach (ref var open in view.Conflicts)
        {
            var (first, second) = (open.Conflict.First, open.Conflict.Second);
            var candidate = (sizes[partition.GroupOf[first]] + sizes[partition.GroupOf[second]], first, second);
            if (candidate.CompareTo(best) < 0)
                best = candidate;
        }

        return [best.First, best.Second];
    }

    private int Unite(ReadOnlySpan<int> agents)
    {
        var united = partition.GroupOf[agents[0]];
        var joins = new bool[partition.GroupOf.Length];
        foreach (var agent in agents)
            joins[partition.GroupOf[agent]] = true;
        foreach (ref var group in partition.GroupOf.AsSpan())
            group = joins[group] ? united : group;
        if (reasoning.Independence)
            lowLevel.Counters[Counter.GroupMerges]++;
        return united;
    }
}
