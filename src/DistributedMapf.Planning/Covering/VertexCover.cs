using System.Diagnostics;
using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Covering;

/// <summary>
/// Finds the least total that must be added to agents' costs to meet every <see cref="DependencyEdge"/>. The minimum
/// vertex cover of the CG heuristic (Felner et al., 2018) and the edge-weighted cover of WDG (Li et al., 2019) are
/// special cases; we depart from them in letting an edge list which agent can pay how much.
/// Each connected component is solved by branch and bound over the options of one edge at a time.
/// Guarantee: the answer is never too high. It is exact unless a component takes more than <see cref="MostBranches"/>
/// branches, after which a matching's lower bound stands in for each branch that is left.
/// </summary>
internal sealed class VertexCover
{
    /// <summary>The answer if some edge cannot be met. A few of these can be added without overflow.</summary>
    public const long Impossible = long.MaxValue / 4;

    private const int MostBranches = 400;

    private readonly List<Entry> entries = [];

    // By agent: its cost in the present branch, and its number of edges in the component that is being branched on.
    private long[] costs = [];
    private int[] degrees = [];

    // An agent is marked if its stamp is the latest, so taking a new stamp clears all marks at once.
    private long[] stamps = [];
    private long latestStamp;
    private int branchesInComponent;

    /// <summary>How many branches the last <see cref="Solve"/> took, as a measure of its work.</summary>
    public int Branches { get; private set; }

    public void Clear() => entries.Clear();

    public void Add(in DependencyEdge edge) => entries.Add(new() { Edge = edge });

    public bool HasEdge(int first, int second)
    {
        foreach (ref var entry in CollectionsMarshal.AsSpan(entries))
        {
            if (entry.Edge.Joins(first, second))
                return true;
        }

        return false;
    }

    /// <summary>What must be added to the costs, at least, to meet the edges added since <see cref="Clear"/>.</summary>
    /// <param name="agentCosts">Changed during the search, and left as they were.</param>
    public long Solve(long[] agentCosts)
    {
        costs = agentCosts;
        if (stamps.Length < costs.Length)
        {
            stamps = new long[costs.Length];
            degrees = new int[costs.Length];
        }

        Branches = 0;
        var total = SolveComponents(CollectionsMarshal.AsSpan(entries), Impossible, isOutermost: true);
        return Math.Min(total, Impossible);
    }

    /// <summary>A lower bound on covering the edges. The search ends early once that reaches the cut-off.</summary>
    private long SolveComponents(Span<Entry> edges, long cutOff, bool isOutermost)
    {
        var rest = UnmetEdges(edges);
        var total = 0L;
        while (!rest.IsEmpty && total < cutOff)
        {
            var component = FirstComponent(rest);
            if (isOutermost)
                branchesInComponent = 0;
            total += component.Length == 1 ? component[0].Shortfall : Branch(component, cutOff - total);
            rest = rest[component.Length..];
        }

        return total;
    }

    private long Branch(Span<Entry> component, long cutOff)
    {
        Branches++;
        SortByFallingShortfall(component);
        var lowerBound = MatchingBound(component);
        if (lowerBound >= cutOff)
            return lowerBound;
        branchesInComponent++;
        if (branchesInComponent > MostBranches)
            return lowerBound;

        var edge = BranchingEdge(component);
        var firstCost = costs[edge.First];
        var secondCost = costs[edge.Second];
        var best = cutOff;
        foreach (var option in edge.Options)
        {
            var paid = option.Shortfall(firstCost, secondCost);
            if (paid >= best)
                continue;
            costs[edge.First] = Math.Max(firstCost, option.First);
            costs[edge.Second] = Math.Max(secondCost, option.Second);
            best = Math.Min(best, paid + SolveComponents(component, best - paid, isOutermost: false));
            if (best <= lowerBound)
                break;
        }

        costs[edge.First] = firstCost;
        costs[edge.Second] = secondCost;
        return Math.Max(best, lowerBound);
    }

    /// <summary>Brings the shortfalls up to date, and moves the edges that have one to the front.</summary>
    private Span<Entry> UnmetEdges(Span<Entry> edges)
    {
        var count = 0;
        for (var index = 0; index < edges.Length; index++)
        {
            edges[index].Shortfall = edges[index].Edge.Shortfall(costs);
            if (edges[index].Shortfall == 0)
                continue;
            Swap(edges, index, count);
            count++;
        }

        return edges[..count];
    }

    /// <summary>Moves the edges that are connected to the first one to the front.</summary>
    private Span<Entry> FirstComponent(Span<Entry> edges)
    {
        latestStamp++;
        MarkAgents(edges[0].Edge);
        var size = 1;
        int sizeBeforePass;
        do
        {
            sizeBeforePass = size;
            for (var index = size; index < edges.Length; index++)
            {
                if (!HasMarkedAgent(edges[index].Edge))
                    continue;
                MarkAgents(edges[index].Edge);
                Swap(edges, index, size);
                size++;
            }
        }
        while (size > sizeBeforePass);
        return edges[..size];
    }

    /// <summary>Edges that share no agent are paid for separately, so a matching's shortfalls add up.</summary>
    private long MatchingBound(Span<Entry> component)
    {
        latestStamp++;
        var total = 0L;
        foreach (ref var entry in component)
        {
            Debug.Assert(entry.Shortfall == entry.Edge.Shortfall(costs), "The shortfalls are up to date.");
            if (HasMarkedAgent(entry.Edge))
                continue;
            MarkAgents(entry.Edge);
            total = Math.Min(Impossible, total + entry.Shortfall);
        }

        return total;
    }

    /// <summary>
    /// The edge with the highest product of its shortfall and its agents' degrees. Deciding a dear edge raises the
    /// bound most, and deciding one between busy agents is likeliest to break the component up.
    /// </summary>
    private DependencyEdge BranchingEdge(Span<Entry> component)
    {
        foreach (ref var entry in component)
        {
            degrees[entry.Edge.First] = 0;
            degrees[entry.Edge.Second] = 0;
        }

        foreach (ref var entry in component)
        {
            degrees[entry.Edge.First]++;
            degrees[entry.Edge.Second]++;
        }

        var best = component[0].Edge;
        var bestScore = 0.0;
        foreach (ref var entry in component)
        {
            var score = (double)entry.Shortfall * (degrees[entry.Edge.First] + degrees[entry.Edge.Second]);
            if (score <= bestScore)
                continue;
            best = entry.Edge;
            bestScore = score;
        }

        return best;
    }

    private void MarkAgents(in DependencyEdge edge)
    {
        stamps[edge.First] = latestStamp;
        stamps[edge.Second] = latestStamp;
    }

    private bool HasMarkedAgent(in DependencyEdge edge) =>
        stamps[edge.First] == latestStamp || stamps[edge.Second] == latestStamp;

    /// <summary>
    /// Lets the greedy matching take the dearest edges first. Insertion sort suits, since components are small and
    /// many shortfalls are equal.
    /// </summary>
    private static void SortByFallingShortfall(Span<Entry> edges)
    {
        for (var next = 1; next < edges.Length; next++)
        {
            for (var index = next; index > 0 && edges[index - 1].Shortfall < edges[index].Shortfall; index--)
                Swap(edges, index - 1, index);
        }
    }

    private static void Swap(Span<Entry> edges, int one, int other)
    {
        if (one != other)
            (edges[one], edges[other]) = (edges[other], edges[one]);
    }

    /// <summary>An edge, with its shortfall as <see cref="UnmetEdges"/> last found it.</summary>
    private struct Entry
    {
        public DependencyEdge Edge;
        public long Shortfall;
    }
}
