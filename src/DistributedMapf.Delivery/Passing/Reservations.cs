using System.Runtime.InteropServices;

namespace DistributedMapf.Delivery;

/// <summary>An agent has a node or an edge from one time up to, but not including, another.</summary>
internal readonly record struct Hold(long From, long Until, int Agent);

/// <summary>The reservation table: the agents' routes, indexed by node and edge. A node stays held for the clearance after an agent leaves it.</summary>
internal sealed class Reservations(Layout layout, long clearance)
{
    private readonly List<Hold>?[] nodes = new List<Hold>?[layout.NodeCount];
    private readonly List<Hold>?[] edges = new List<Hold>?[layout.EdgeCount];

    /// <summary>In order of time.</summary>
    public ReadOnlySpan<Hold> OnNode(int node) => CollectionsMarshal.AsSpan(nodes[node]);

    /// <summary>In order of time.</summary>
    public ReadOnlySpan<Hold> OnEdge(int edge) => CollectionsMarshal.AsSpan(edges[edge]);

    /// <summary>When the last of the other agents leaves a node (the paper's e*); 0 if none comes.</summary>
    public long LastPassage(int node, int agent)
    {
        long last = 0;
        foreach (var hold in OnNode(node))
        {
            if (hold.Agent != agent)
                last = Math.Max(last, hold.Until - clearance);
        }

        return last;
    }

    public void Add(int agent, Route route) => Mark(agent, route, add: true);

    public void Remove(int agent, Route route) => Mark(agent, route, add: false);

    private static void Mark(List<Hold> holds, Hold hold, bool add)
    {
        var index = 0;
        while (index < holds.Count && (add ? holds[index].From < hold.From : holds[index] != hold))
            index++;
        if (add)
            holds.Insert(index, hold);
        else
            holds.RemoveAt(index);
    }

    private void Mark(int agent, Route route, bool add)
    {
        var (node, since) = (route.From.Node, route.From.Since);
        foreach (var step in route.Steps)
        {
            if (step.Kind != ActionKind.Move)
                continue;
            Mark(nodes[node] ??= [], new(since, step.Start + clearance, agent), add);
            Mark(edges[layout.ArcBetween(node, step.Target).Edge] ??= [], new(step.Start, step.End, agent), add);
            (node, since) = (step.Target, step.End);
        }

        Mark(nodes[node] ??= [], new(since, Ticks.Forever, agent), add);
    }
}
