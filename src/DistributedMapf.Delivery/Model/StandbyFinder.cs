using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>
/// Finds the potential standby nodes: those where an agent can stay without cutting anyone off (the paper's
/// S_psn(G_t)). The free floor is the main floor less the standby nodes that are held. A potential standby node lies
/// on it and is neither a dead end nor an articulation point of it (Tarjan 1972, with an explicit stack;
/// O(nodes + edges)). Nor is it the last way out of a station or a held standby node. For stations on dead ends the
/// paper's definition implies that; for held standby nodes it does not, and agents could be walled in.
/// </summary>
internal sealed class StandbyFinder(SiteGraph graph)
{
    private readonly LaneGraph lanes = graph.Lanes;
    private readonly bool[] isFree = new bool[graph.NodeCount];
    private readonly bool[] isPotential = new bool[graph.NodeCount];

    // For each node of the depth-first search: its number in the order of discovery, from 1; the lowest such number
    // that a lane from its subtree leads to; and how many of its lanes have been followed.
    private readonly int[] discovered = new int[graph.NodeCount];
    private readonly int[] lowest = new int[graph.NodeCount];
    private readonly int[] followed = new int[graph.NodeCount];
    private readonly int[] stack = new int[graph.NodeCount];

    /// <summary>The argument of the last call, which most calls repeat.</summary>
    private List<int>? lastHeld;

    /// <summary>
    /// For each node, whether it is a potential standby node. The array is valid until the next call.
    /// </summary>
    /// <param name="held">The standby nodes in use, each of which was potential when it was taken.</param>
    public bool[] Find(ReadOnlySpan<int> held)
    {
        if (lastHeld is not null && held.SequenceEqual(CollectionsMarshal.AsSpan(lastHeld)))
            return isPotential;
        lastHeld ??= [];
        lastHeld.Clear();
        lastHeld.AddRange(held);

        graph.IsMainFloor.CopyTo(isFree, 0);
        foreach (var node in held)
            isFree[node] = false;
        for (var node = 0; node < isFree.Length; node++)
            isPotential[node] = isFree[node] && !IsDeadEnd(node);
        ExcludeLastWaysOut(graph.Stations);
        ExcludeLastWaysOut(held);
        var root = Array.IndexOf(isFree, true);
        if (root >= 0)
            ExcludeArticulationPoints(root);
        return isPotential;
    }

    private bool IsDeadEnd(int node)
    {
        var ways = 0;
        foreach (ref readonly var lane in lanes.LanesFrom(node))
        {
            if (isFree[lane.To] || lanes.IsTerminal[lane.To])
                ways++;
        }

        return ways < 2;
    }

    private void ExcludeLastWaysOut(ReadOnlySpan<int> nodes)
    {
        foreach (var node in nodes)
        {
            var ways = 0;
            var wayOut = 0;
            foreach (ref readonly var lane in lanes.LanesFrom(node))
            {
                if (!isFree[lane.To])
                    continue;
                ways++;
                wayOut = lane.To;
            }

            if (ways == 1)
                isPotential[wayOut] = false;
        }
    }

    private void ExcludeArticulationPoints(int root)
    {
        Array.Clear(discovered);
        var count = 1;
        var top = 0;
        var rootChildren = 0;
        Discover(root, count, top);
        while (true)
        {
            var node = stack[top];
            var ways = lanes.LanesFrom(node);
            if (followed[node] < ways.Length)
            {
                var next = ways[followed[node]].To;
                followed[node]++;
                if (discovered[next] > 0)
                {
                    lowest[node] = Math.Min(lowest[node], discovered[next]);
                }
                else if (isFree[next])
                {
                    count++;
                    top++;
                    Discover(next, count, top);
                }

                continue;
            }

            if (node == root)
                break;
            top--;
            var parent = stack[top];
            lowest[parent] = Math.Min(lowest[parent], lowest[node]);
            if (parent == root)
                rootChildren++;
            else if (lowest[node] >= discovered[parent])
                isPotential[parent] = false;
        }

        // The root separates its subtrees, if it has several.
        if (rootChildren > 1)
            isPotential[root] = false;
    }

    private void Discover(int node, int number, int depth)
    {
        stack[depth] = node;
        discovered[node] = number;
        lowest[node] = number;
        followed[node] = 0;
    }
}
