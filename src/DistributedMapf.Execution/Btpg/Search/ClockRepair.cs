using System.Diagnostics;
using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Works out the <see cref="VectorClocks"/> again after edges are taken out, and only as far as they change.
/// A clock depends only on those of positions that the plan leaves no earlier. So stale clocks are worked out latest
/// first, each from clocks that are final; and one that changes makes stale those that depend on it.
/// </summary>
internal sealed class ClockRepair
{
    private const int NoPosition = -1;

    private readonly RouteSet routes;

    // By position, and shared with the clocks: its row, and the positions that must be left before its agent moves on.
    private readonly ushort[][] rows;
    private readonly List<int>?[] blockersOf;

    // By position, the same edges from their other end: the visits that cannot be entered until it is left.
    private readonly List<int>?[] visitsBlockedBy;

    // The owners of rows that may be wrong, and for each position whether it is among them.
    private readonly PriorityQueue<int, int> stale = new();
    private readonly bool[] isStale;

    private readonly List<int> changed = [];
    private readonly ushort[] recomputed;

    public ClockRepair(RouteSet routes, ushort[][] rows, List<int>?[] blockersOf)
    {
        this.routes = routes;
        this.rows = rows;
        this.blockersOf = blockersOf;
        visitsBlockedBy = new List<int>?[rows.Length];
        isStale = new bool[rows.Length];
        recomputed = new ushort[rows[0].Length];
        for (var position = 0; position < rows.Length; position++)
        {
            foreach (var blocker in CollectionsMarshal.AsSpan(blockersOf[position]))
                Add(new(blocker, position + 1));
        }
    }

    /// <summary>Learns of an edge that the clocks have recorded.</summary>
    public void Add(FixedEdge edge)
    {
        ref var blocked = ref visitsBlockedBy[edge.Blocker];
        blocked ??= [];
        blocked.Add(edge.Blocked);
    }

    /// <summary>Takes an edge out. The clocks are wrong until <see cref="Run"/>.</summary>
    public void Remove(FixedEdge edge)
    {
        blockersOf[edge.Blocked - 1]?.Remove(edge.Blocker);
        visitsBlockedBy[edge.Blocker]?.Remove(edge.Blocked);
        MarkStale(edge.Blocker);
    }

    /// <summary>Returns the positions whose clocks changed, highest first.</summary>
    public List<int> Run()
    {
        changed.Clear();
        while (stale.TryDequeue(out var owner, out _))
        {
            isStale[owner] = false;
            Recompute(owner);
            if (!recomputed.AsSpan().SequenceEqual(rows[owner]))
                Replace(owner);
        }

        changed.Sort();
        changed.Reverse();
        return changed;
    }

    private void MarkStale(int owner)
    {
        Debug.Assert(rows[owner] != rows[owner + 1], "Only a position that owns its row is worked out again.");
        if (isStale[owner])
            return;
        isStale[owner] = true;
        var departure = routes.TimeOf[owner + 1];
        stale.Enqueue(owner, -departure);
    }

    /// <summary>
    /// Applies the three rules of the clocks, reading only those of positions that the plan leaves strictly later. An
    /// agent that follows in the same step is walked through and not read: the clocks of a planned rotation depend on
    /// each other, and would keep each other's stale limits alive.
    /// </summary>
    private void Recompute(int owner)
    {
        Array.Fill(recomputed, VectorClocks.Unlimited);
        var departure = routes.TimeOf[owner + 1];
        var position = owner;
        do
        {
            VectorClocks.Lower(recomputed, rows[position + 1]);
            var follower = NoPosition;
            foreach (var blocked in CollectionsMarshal.AsSpan(visitsBlockedBy[position]))
            {
                ref var limit = ref recomputed[routes.AgentOf[blocked]];
                limit = (ushort)Math.Min(limit, routes.IndexOf(blocked));
                if (routes.TimeOf[blocked] == departure)
                {
                    Debug.Assert(follower == NoPosition, "Only one agent can enter a place in the step that frees it.");
                    follower = blocked - 1;
                }
                else
                {
                    VectorClocks.Lower(recomputed, rows[blocked - 1]);
                }
            }

            position = follower;
        }
        while (position != NoPosition && position != owner);
        recomputed[routes.AgentOf[owner]] = VectorClocks.Unlimited;
    }

    private void Replace(int owner)
    {
        var row = rows[owner];
        Debug.Assert(IsNowhereLower(recomputed, row), "Taking edges out only loosens the clocks.");
        recomputed.CopyTo(row, 0);

        // Every position that shares the row has changed, so the clocks of its blockers may change too.
        var start = routes.Starts[routes.AgentOf[owner]];
        var position = owner;
        for (; position >= start && rows[position] == row; position--)
        {
            changed.Add(position);
            foreach (var blocker in CollectionsMarshal.AsSpan(blockersOf[position]))
                MarkStale(blocker);
        }

        // So may that of the owner before them on the route.
        if (position >= start)
            MarkStale(position);
    }

    private static bool IsNowhereLower(ushort[] row, ushort[] other)
    {
        for (var agent = 0; agent < row.Length; agent++)
        {
            if (row[agent] < other[agent])
                return false;
        }

        return true;
    }
}
