using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>Works out the rows of <see cref="Clocks"/> again after edges are taken out, latest first and only as far as they change.</summary>
internal sealed class ClockRepair
{
    private const int None = -1;

    private readonly RouteSet routes;
    private readonly ushort[][] rows;
    private readonly List<int>?[] holdersOf;
    private readonly List<int>?[] heldBy;
    private readonly PriorityQueue<int, int> stale = new();
    private readonly bool[] isStale;
    private readonly List<int> changed = [];
    private readonly ushort[] fresh;

    public ClockRepair(RouteSet routes, ushort[][] rows, List<int>?[] holdersOf)
    {
        (this.routes, this.rows, this.holdersOf) = (routes, rows, holdersOf);
        (heldBy, isStale, fresh) = (new List<int>?[rows.Length], new bool[rows.Length], new ushort[rows[0].Length]);
        for (var position = 0; position < rows.Length; position++)
        {
            foreach (var holder in CollectionsMarshal.AsSpan(holdersOf[position]))
                Add(holder, position + 1);
        }
    }

    public void Add(int holder, int held) => (heldBy[holder] ??= []).Add(held);

    public void Remove(int holder, int held)
    {
        holdersOf[held - 1]?.Remove(holder);
        heldBy[holder]?.Remove(held);
        MarkStale(holder);
    }

    /// <summary>Returns the positions whose rows changed, highest first.</summary>
    public List<int> Run()
    {
        changed.Clear();
        while (stale.TryDequeue(out var owner, out _))
        {
            isStale[owner] = false;
            Recompute(owner);
            if (!fresh.AsSpan().SequenceEqual(rows[owner]))
                Replace(owner);
        }

        changed.Sort();
        changed.Reverse();
        return changed;
    }

    private void MarkStale(int owner)
    {
        if (!isStale[owner])
            stale.Enqueue(owner, -routes.TimeOf[owner + 1]);
        isStale[owner] = true;
    }

    /// <summary>
    /// Reads only rows of later times, which are final. An agent that follows in the same step is walked through and
    /// not read: in a lockstep ring such rows would keep each other's stale limits alive.
    /// </summary>
    private void Recompute(int owner)
    {
        Array.Fill(fresh, Clocks.Unlimited);
        var position = owner;
        do
        {
            Clocks.Lower(fresh, rows[position + 1]);
            var follower = None;
            foreach (var held in CollectionsMarshal.AsSpan(heldBy[position]))
            {
                ref var limit = ref fresh[routes.AgentOf[held]];
                limit = (ushort)Math.Min(limit, routes.IndexOf(held));
                if (routes.TimeOf[held] == routes.TimeOf[owner + 1])
                    follower = held - 1;
                else
                    Clocks.Lower(fresh, rows[held - 1]);
            }

            position = follower;
        }
        while (position != None && position != owner);
        fresh[routes.AgentOf[owner]] = Clocks.Unlimited;
    }

    private void Replace(int owner)
    {
        var (row, position, start) = (rows[owner], owner, routes.Starts[routes.AgentOf[owner]]);
        fresh.CopyTo(row, 0);
        for (; position >= start && rows[position] == row; position--)
        {
            changed.Add(position);
            foreach (var holder in CollectionsMarshal.AsSpan(holdersOf[position]))
                MarkStale(holder);
        }

        if (position >= start)
            MarkStale(position);
    }
}
