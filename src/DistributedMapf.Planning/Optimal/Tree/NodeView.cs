using System.Runtime.InteropServices;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>
/// The one tree node that is spelled out in full: each agent's state and path, the conflict avoidance table and the
/// conflicts. Turning to another node redoes only the agents that differ, so nodes need store none of this. The members
/// are the agents that the tree plans; bystanders are other agents whose paths are merely known.
/// </summary>
internal sealed class NodeView(Problem problem)
{
    /// <summary>A conflict with a member is this many times as bad as meeting a bystander.</summary>
    private const int MemberWeight = 1024;

    private readonly NodeEdit?[] edits = new NodeEdit[problem.Starts.Length];
    private readonly int[]?[] paths = new int[problem.Starts.Length][];

    // The latest call of TurnTo, by number, that has met an edit of the agent.
    private readonly long[] seenAt = new long[problem.Starts.Length];
    private readonly bool[] isMember = new bool[problem.Starts.Length];
    private readonly List<OpenConflict> conflicts = [];
    private readonly List<Conflict> found = [];
    private readonly List<NodeEdit> unplanned = [];
    private int[] members = [];
    private long turns;

    public ConflictAvoidanceTable AvoidanceTable { get; } = new(problem);

    public ReadOnlySpan<int> Members => members;

    public Span<OpenConflict> Conflicts => CollectionsMarshal.AsSpan(conflicts);

    /// <summary>The edits of the node in view that have no path yet.</summary>
    public ReadOnlySpan<NodeEdit> Unplanned => CollectionsMarshal.AsSpan(unplanned);

    /// <summary>The sum of costs of the paths in view.</summary>
    public long Cost { get; private set; }

    public ConflictingAgent this[int agent] => edits[agent] is { } edit && paths[agent] is { } path
        ? new(edit.State, path)
        : throw new InvalidOperationException($"agent {agent} has no path");

    /// <summary>Empties the view, for a search over these agents.</summary>
    /// <param name="agents">The members.</param>
    /// <param name="bystanders">
    /// Paths by agent. Those of other agents are avoided where that is free, but meeting them is no conflict.
    /// </param>
    public void Reset(int[] agents, int[][]? bystanders = null)
    {
        foreach (var agent in members)
        {
            SetPath(agent, null);
            edits[agent] = null;
            isMember[agent] = false;
        }

        members = agents;
        foreach (var agent in members)
            isMember[agent] = true;
        for (var agent = 0; agent < bystanders?.Length; agent++)
        {
            var path = isMember[agent] ? null : bystanders[agent];
            if (paths[agent] != path)
                SetPath(agent, path);
        }

        conflicts.Clear();
        Cost = 0;
    }

    /// <summary>Brings a node into view. Of each member's edits in the chain, the newest counts.</summary>
    public void TurnTo(NodeEdit newest)
    {
        turns++;
        unplanned.Clear();
        var unseen = members.Length;
        for (var edit = newest; edit is not null && unseen > 0; edit = edit.Previous)
        {
            var agent = edit.State.Agent;
            if (seenAt[agent] == turns)
                continue;
            seenAt[agent] = turns;
            unseen--;
            if (edits[agent] != edit || paths[agent] != edit.Path)
                Apply(edit);
            if (edit.Path is null)
                unplanned.Add(edit);
        }
    }

    /// <summary>Changes one agent of the node in view.</summary>
    public void Apply(NodeEdit edit)
    {
        var agent = edit.State.Agent;
        var samePath = paths[agent] == edit.Path;
        if (!samePath || edits[agent]?.State != edit.State)
            Forget(agent, keepConflicts: samePath);
        edits[agent] = edit;
        if (!samePath)
            SetPath(agent, edit.Path);
    }

    /// <summary>How many conflicts a path would have with the other members.</summary>
    public int CountConflicts(int agent, int[] path) => AvoidanceTable.CountConflicts(agent, path) / MemberWeight;

    /// <summary>
    /// The member that moves out of the place which the agent moves into at that step; -1 if there is none.
    /// </summary>
    public int Ahead(int agent, int time)
    {
        var stays = AvoidanceTable.Stays;
        for (var index = AvoidanceTable.Heads[this[agent].Path[time]];
            index != ConflictAvoidanceTable.End;
            index = stays[index].Next)
        {
            if (stays[index].Last == time - 1 && stays[index].Onward != Stay.Nowhere && isMember[stays[index].Agent])
                return stays[index].Agent;
        }

        return -1;
    }

    /// <summary>Drops the agent's conflicts or, if they are to be kept, only what was worked out for them.</summary>
    private void Forget(int agent, bool keepConflicts)
    {
        var all = Conflicts;
        var kept = 0;
        foreach (ref var open in all)
        {
            if (open.Conflict.First != agent && open.Conflict.Second != agent)
                all[kept++] = open;
            else if (keepConflicts)
                all[kept++] = new() { Conflict = open.Conflict };
        }

        CollectionsMarshal.SetCount(conflicts, kept);
    }

    private void SetPath(int agent, int[]? path)
    {
        if (paths[agent] is { } old)
        {
            AvoidanceTable.Remove(agent, old);
            Cost -= old.Length - 1;
        }

        paths[agent] = path;
        if (path is null)
            return;
        Cost += path.Length - 1;
        found.Clear();
        AvoidanceTable.Add(agent, path, isMember[agent] ? MemberWeight : 1, found);
        foreach (var conflict in found)
        {
            if (isMember[conflict.First] && isMember[conflict.Second])
                conflicts.Add(new() { Conflict = conflict });
        }
    }
}
