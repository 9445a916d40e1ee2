using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>
/// Chooses which conflict of the node in view to split; ties are drawn by the seed.
/// Lookahead borrows reliability branching from integer programming (Achterberg, Koch and Martin, 2005): it tries a
/// split's children to see how far they raise the estimate, remembers that for when the conflict turns up elsewhere
/// in the tree, and takes the split with the largest product of the two rises.
/// </summary>
internal sealed class SplitChooser(NodeView view, Splitter splitter, Evaluator evaluator, ConflictOrder order, Counters counters, int seed)
{
    private const int TrialsBeforeTrust = 2;
    private const int UsesBetweenTrials = 32;
    private const int MostTrialsPerNode = 32;

    /// <summary>A child this far above its parent is as good as gone; counting more would drown out the other child.</summary>
    private const int MostRise = 3;

    private readonly List<(Conflict Conflict, Split Split)> candidates = [];
    private readonly Memo<Record> records = new(1 << 13);
    private int trialsLeft;

    /// <summary>Leaves the view on the node.</summary>
    public Split Choose(Edit node, bool looksAhead)
    {
        candidates.Clear();
        foreach (ref var open in view.Conflicts)
            candidates.Add((open.Conflict, open.Split ??= splitter.For(open.Conflict, view[open.Conflict.First], view[open.Conflict.Second])));
        var (best, bestRank, bestLot) = (candidates[0].Split, long.MinValue, 0UL);
        if (candidates.Count == 1)
            return best;
        trialsLeft = MostTrialsPerNode;
        foreach (var (conflict, split) in candidates)
        {
            var key = Fingerprint.Of((int)split.Kind, split.Left.Agent, split.Right.Agent, conflict.Vertex, conflict.Time);
            var rank = order switch
            {
                ConflictOrder.Earliest => -conflict.Time,
                ConflictOrder.Cardinal => Pack(Math.Sign(split.Left.Gain) + Math.Sign(split.Right.Gain), Symmetry(split.Kind), 0),
                ConflictOrder.Lookahead when looksAhead => Pack(Promise(node, split, key), split.LeastGain, split.MostGain),
                _ => Pack(split.LeastGain, split.MostGain, Symmetry(split.Kind)),
            };
            var lot = SeededRandom.Mix(key.Low + (ulong)seed);
            if (rank > bestRank || (rank == bestRank && lot > bestLot))
                (best, bestRank, bestLot) = (split, rank, lot);
        }

        return best;
    }

    /// <summary>The paper's order: target, corridor, rectangle, plain.</summary>
    private static int Symmetry(Counter kind) => kind switch
    {
        Counter.TargetSplits or Counter.CorridorTargetSplits => 3,
        Counter.CorridorSplits or Counter.PseudoCorridorSplits => 2,
        Counter.RectangleSplits or Counter.MutexSplits => 1,
        _ => 0,
    };

    private static long Pack(int first, int second, int third)
    {
        const int Most = (1 << 20) - 1;
        return ((long)Math.Min(first, Most) << 40) + ((long)Math.Min(second, Most) << 20) + Math.Min(third, Most);
    }

    private int Promise(Edit node, Split split, Fingerprint key)
    {
        var record = records.Find(key) ?? records.Keep(key, new());
        if ((++record.Uses % UsesBetweenTrials == 0 || record.Trials < TrialsBeforeTrust) && trialsLeft-- > 0)
        {
            counters[Counter.Lookaheads]++;
            var estimate = evaluator.Estimate();
            var weight = Math.Max(1.0 / ++record.Trials, 0.1);
            record.Left += weight * (Rise(node, node, split.Left, estimate) - record.Left);
            record.Right += weight * (Rise(node, evaluator.WithDeadline(node, split), split.Right, estimate) - record.Right);
        }

        // The offset lets a split that raises one child beat one that raises neither.
        return (int)(1000 * (record.Left + 0.1) * (record.Right + 0.1));
    }

    private long Rise(Edit node, Edit basis, in Branch branch, long estimate)
    {
        if (branch.Gain == Time.Never)
            return MostRise;
        var raised = evaluator.Complete(evaluator.Child(basis, branch)) is null ? Evaluator.NoPlan : evaluator.Estimate();
        view.TurnTo(node);
        return Math.Clamp(raised - estimate, 0, MostRise);
    }

    /// <summary>The mean rises of a split's children, weighted towards the latest trials.</summary>
    private sealed class Record
    {
        public double Left { get; set; }

        public double Right { get; set; }

        public int Trials { get; set; }

        public int Uses { get; set; }
    }
}
