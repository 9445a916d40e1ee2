using System.Runtime.InteropServices;

namespace DistributedMapf.Delivery;

/// <summary>
/// Finds the potential standby nodes: those where an agent can stay without cutting anyone off (the paper's S_psn(G_t)).
/// The free floor is the main floor less the standby nodes that are held. A potential standby node lies on it and is
/// neither a dead end nor an articulation point of it (Tarjan 1972, with an explicit stack; O(nodes + edges)).
/// Nor is it the last way out of a station or a held standby node. For stations on dead ends the paper's definition
/// implies that; for held standby nodes it does not, and agents could be walled in.
/// </summary>
internal sealed class StandbyFinder(Layout layout)
{
    private readonly bool[] free = new bool[layout.NodeCount];
    private readonly bool[] potential = new bool[layout.NodeCount];
    private readonly int[] discovered = new int[layout.NodeCount];
    private readonly int[] low = new int[layout.NodeCount];
    private readonly int[] nextArc = new int[layout.NodeCount];
    private readonly int[] stack = new int[layout.NodeCount];
    private List<int>? lastHeld;

    /// <summary>Marks them. The array is good until the next call.</summary>
    /// <param name="held">The standby nodes in use, each of which was potential when it was taken.</param>
    public bool[] Find(ReadOnlySpan<int> held)
    {
        if (lastHeld is not null && held.SequenceEqual(CollectionsMarshal.AsSpan(lastHeld)))
            return potential;
        lastHeld ??= [];
        lastHeld.Clear();
        lastHeld.AddRange(held);

        layout.IsMainFloor.CopyTo(free, 0);
        foreach (var node in held)
            free[node] = false;
        for (var node = 0; node < free.Length; node++)
            potential[node] = free[node] && !IsDeadEnd(node);
        KeepLastWaysOut(layout.Stations);
        KeepLastWaysOut(held);
        if (Array.IndexOf(free, true) is >= 0 and var root)
            KeepArticulationPoints(root);
        return potential;
    }

    private bool IsDeadEnd(int node)
    {
        var ways = 0;
        foreach (var arc in layout.ArcsOf(node))
            ways += free[arc.To] || layout.IsStation[arc.To] ? 1 : 0;
        return ways < 2;
    }

    private void KeepLastWaysOut(ReadOnlySpan<int> nodes)
    {
        foreach (var node in nodes)
        {
            var (ways, last) = (0, 0);
            foreach (var arc in layout.ArcsOf(node))
            {
                if (free[arc.To])
                    (ways, last) = (ways + 1, arc.To);
            }

            if (ways == 1)
                potential[last] = false;
        }
    }

    private void KeepArticulationPoints(int root)
    {
        Array.Clear(discovered);
        var (clock, top, rootChildren) = (1, 0, 0);
        (stack[0], discovered[root], low[root], nextArc[root]) = (root, 1, 1, 0);
        while (top >= 0)
        {
            var node = stack[top];
            var arcs = layout.ArcsOf(node);
            if (nextArc[node] < arcs.Length)
            {
                var to = arcs[nextArc[node]++].To;
                if (discovered[to] > 0)
                    low[node] = Math.Min(low[node], discovered[to]);
                else if (free[to])
                    (stack[++top], discovered[to], low[to], nextArc[to]) = (to, ++clock, clock, 0);
            }
            else if (--top >= 0)
            {
                var parent = stack[top];
                low[parent] = Math.Min(low[parent], low[node]);
                if (low[node] >= discovered[parent] && (parent != root || ++rootChildren > 1))
                    potential[parent] = false;
            }
        }
    }
}
