using System.Diagnostics;
using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Optimal.Tree;

namespace DistributedMapf.Planning.Bounded;

/// <summary>
/// The three lists of explicit estimation search (Thayer and Ruml, 2011). CLEANUP has the open nodes by bound. OPEN has
/// them by an estimate of the cost of the plan below them, which may be too high. FOCAL has those whose estimate is
/// within the factor of the best, by conflicts. The estimate comes from the mean cost and progress of the expansions
/// so far. A closed node is dropped from a list only when it reaches the head.
/// </summary>
internal sealed class BoundedOpenLists(double factor)
{
    private readonly PriorityQueue<BoundedNode, long> byBound = new();
    private readonly PriorityQueue<BoundedNode, double> byEstimate = new();

    // Every open node is in one of these two. Nodes cross over as the best estimate rises and falls.
    private readonly PriorityQueue<(BoundedNode Node, double Estimate), long> focal = new();
    private readonly PriorityQueue<BoundedNode, double> outsideFocal = new();
    private int focalPushes;

    // Sums over the expansions so far.
    private double costAdded;
    private double conflictsRemoved;

    /// <summary>The least bound; <see cref="long.MaxValue"/> when no node is open.</summary>
    public long Bound => Head(byBound)?.Bound ?? long.MaxValue;

    public void Push(BoundedNode node)
    {
        var estimate = Estimate(node);
        byBound.Enqueue(node, new BoundKey(node.Bound, node.Conflicts).Packed);
        byEstimate.Enqueue(node, estimate);
        outsideFocal.Enqueue(node, estimate);
    }

    /// <summary>The node's cost, and for each of its conflicts what removing one has cost so far.</summary>
    public double Estimate(BoundedNode node)
    {
        var costToGo = node.Conflicts * Math.Max(0, costAdded) / Math.Max(1, conflictsRemoved);
        return Math.Max(node.Bound, node.Cost + costToGo);
    }

    /// <summary>Notes what one expansion did, by its most promising child.</summary>
    public void Learn(BoundedNode parent, BoundedNode child)
    {
        costAdded += child.Cost - parent.Cost;
        conflictsRemoved += parent.Conflicts - child.Conflicts;
    }

    /// <summary>
    /// Closes the next node to expand, and returns it with the counter of the list that it came from.
    /// </summary>
    public (BoundedNode Node, Counter List) Pop(long allowedCost)
    {
        var chosen = Choose(allowedCost);
        chosen.Node.IsClosed = true;
        return chosen;
    }

    private static BoundedNode? Head<TKey>(PriorityQueue<BoundedNode, TKey> list)
    {
        while (list.TryPeek(out var node, out _) && node.IsClosed)
            list.Dequeue();
        return list.Count > 0 ? list.Peek() : null;
    }

    /// <summary>The head of FOCAL or else of OPEN, if its cost is allowed; otherwise the head of CLEANUP.</summary>
    private (BoundedNode Node, Counter List) Choose(long allowedCost)
    {
        var leastBound = Head(byBound) ?? throw new InvalidOperationException("no node is open");
        if (Head(byEstimate) is { } leastEstimate && byEstimate.TryPeek(out _, out var estimate))
        {
            var fewestConflicts = FocalHead(mostEstimate: factor * estimate);
            if (fewestConflicts.Cost <= allowedCost)
                return (fewestConflicts, Counter.FocalNodes);
            if (leastEstimate.Cost <= allowedCost)
                return (leastEstimate, Counter.EstimateNodes);
        }

        return (leastBound, Counter.CleanupNodes);
    }

    private BoundedNode FocalHead(double mostEstimate)
    {
        while (outsideFocal.TryPeek(out var node, out var estimate) && estimate <= mostEstimate)
        {
            outsideFocal.Dequeue();
            focalPushes++;
            focal.Enqueue((node, estimate), new FocalKey(node.Conflicts, focalPushes).Packed);
        }

        while (true)
        {
            var (node, estimate) = focal.Peek();
            if (!node.IsClosed && estimate <= mostEstimate)
                return node;
            focal.Dequeue();
            if (!node.IsClosed)
                outsideFocal.Enqueue(node, estimate);
        }
    }

    /// <summary>The fewest conflicts first, and then the node that entered the list last.</summary>
    private readonly struct FocalKey
    {
        private const int SequenceBits = 32;

        public FocalKey(int conflicts, int sequence)
        {
            Debug.Assert(conflicts >= 0 && sequence > 0, "Neither count has overflowed.");
            Packed = ((long)conflicts << SequenceBits) - sequence;
        }

        public long Packed { get; }
    }
}
