using DistributedMapf.Planning.Optimal;

namespace DistributedMapf.Planning.Bounded;

/// <summary>
/// The three lists of explicit estimation search (Thayer and Ruml, 2011): the open nodes by bound (CLEANUP), by a guess
/// at the cost of the plan below them (OPEN), and those whose guess is near the best by conflicts (FOCAL). The guess
/// comes from the mean cost and progress of the expansions so far. Closed nodes are dropped when they reach a head.
/// </summary>
internal sealed class CandidateLists(double factor)
{
    private readonly PriorityQueue<Candidate, long> byBound = new();
    private readonly PriorityQueue<Candidate, double> byGuess = new();
    private readonly PriorityQueue<Candidate, double> outOfFocus = new();
    private readonly PriorityQueue<(Candidate Node, double Guess), long> inFocus = new();
    private double costAdded;
    private double conflictsRemoved;
    private int pushed;

    /// <summary>The least bound; <see cref="long.MaxValue"/> when no node is open.</summary>
    public long Bound => Head(byBound)?.Bound ?? long.MaxValue;

    public void Push(Candidate node)
    {
        var guess = Guess(node);
        byBound.Enqueue(node, (node.Bound << 20) + Math.Min(node.Conflicts, (1 << 20) - 1));
        byGuess.Enqueue(node, guess);
        outOfFocus.Enqueue(node, guess);
    }

    public double Guess(Candidate node) => Math.Max(node.Bound, node.Cost + (node.Conflicts * Math.Max(0, costAdded) / Math.Max(1, conflictsRemoved)));

    /// <summary>Notes what one expansion did, by its most promising child.</summary>
    public void Learn(Candidate parent, Candidate child)
    {
        costAdded += child.Cost - parent.Cost;
        conflictsRemoved += parent.Conflicts - child.Conflicts;
    }

    /// <summary>Closes the node nearest to a plan that costs at most <paramref name="allowed"/>, or else the one that holds the bound down.</summary>
    public (Candidate Node, Counter List) Pop(long allowed)
    {
        var (node, list) = (Head(byBound) ?? throw new InvalidOperationException("no node is open"), Counter.CleanupNodes);
        if (Head(byGuess) is { } likeliest && byGuess.TryPeek(out _, out var guess))
        {
            var nearest = Nearest(factor * guess);
            (node, list) = nearest.Cost <= allowed ? (nearest, Counter.FocalNodes) : likeliest.Cost <= allowed ? (likeliest, Counter.EstimateNodes) : (node, list);
        }

        node.IsClosed = true;
        return (node, list);
    }

    private static Candidate? Head<TKey>(PriorityQueue<Candidate, TKey> list)
    {
        while (list.TryPeek(out var node, out _) && node.IsClosed)
            list.Dequeue();
        return list.Count > 0 ? list.Peek() : null;
    }

    private Candidate Nearest(double mostGuess)
    {
        for (; outOfFocus.TryPeek(out var node, out var guess) && guess <= mostGuess; outOfFocus.Dequeue())
            inFocus.Enqueue((node, guess), ((long)node.Conflicts << 32) - ++pushed);
        for (; ; inFocus.Dequeue())
        {
            var (node, guess) = inFocus.Peek();
            if (node.IsClosed)
                continue;
            if (guess <= mostGuess)
                return node;
            outOfFocus.Enqueue(node, guess);
        }
    }
}
