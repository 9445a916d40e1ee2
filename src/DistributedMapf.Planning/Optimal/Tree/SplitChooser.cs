using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>
/// Chooses which conflict of the node in view to split; ties are drawn by the seed.
/// Lookahead borrows reliability branching from integer programming (Achterberg, Koch and Martin, 2005): it tries a
/// split's children to see how far they raise the estimate, remembers that for when the conflict turns up elsewhere
/// in the tree, and takes the split with the largest product of the two rises.
/// </summary>
internal sealed class SplitChooser(
    NodeView view,
    Splitter splitter,
    NodeEvaluator evaluator,
    ConflictOrder order,
    Counters counters,
    int seed)
{
    private const int TrialsBeforeTrust = 2;
    private const int UsesBetweenTrials = 32;
    private const int MostTrialsPerNode = 32;
    private const int CachedHistories = 1 << 13;

    /// <summary>The latest trial counts for at least this share of a mean rise.</summary>
    private const double LeastTrialWeight = 0.1;

    /// <summary>
    /// A child this far above its parent is as good as pruned. Counting more would drown out the other.
    /// </summary>
    private const int MostRise = 3;

    /// <summary>Is added to both rises, so that a split that raises one child beats one that raises neither.</summary>
    private const double RiseOffset = 0.1;
    private const int ScoreScale = 1000;

    private readonly List<(Conflict Conflict, Split Split)> candidates = [];
    private readonly FingerprintCache<TrialHistory> histories = new(CachedHistories);
    private int trialsLeft;

    /// <summary>Leaves the view on the node.</summary>
    public Split Choose(NodeEdit node, bool looksAhead)
    {
        candidates.Clear();
        foreach (ref var open in view.Conflicts)
        {
            open.Split ??= splitter.For(open.Conflict, view[open.Conflict.First], view[open.Conflict.Second]);
            candidates.Add((open.Conflict, open.Split));
        }

        var best = candidates[0].Split;
        if (candidates.Count == 1)
            return best;
        var bestRank = long.MinValue;
        var bestTieBreak = 0UL;
        trialsLeft = MostTrialsPerNode;
        foreach (var (conflict, split) in candidates)
        {
            var key = SetFingerprint.Of(
                (int)split.Kind,
                split.Left.Agent,
                split.Right.Agent,
                conflict.Vertex,
                conflict.Time);
            var rank = order switch
            {
                ConflictOrder.Earliest => -conflict.Time,
                ConflictOrder.Cardinal => new SplitRank(DearerChildren(split), SymmetryRank(split.Kind), 0).Packed,
                ConflictOrder.Lookahead when looksAhead =>
                    new SplitRank(LookaheadScore(node, split, key), split.LeastGain, split.MostGain).Packed,
                _ => new SplitRank(split.LeastGain, split.MostGain, SymmetryRank(split.Kind)).Packed,
            };
            var tieBreak = SeededRandom.Mix(key.Low + (ulong)seed);
            if (rank > bestRank || (rank == bestRank && tieBreak > bestTieBreak))
            {
                best = split;
                bestRank = rank;
                bestTieBreak = tieBreak;
            }
        }

        return best;
    }

    /// <summary>2 for a cardinal split, 1 for a semi-cardinal one, and otherwise 0.</summary>
    private static int DearerChildren(Split split) => Math.Sign(split.Left.Gain) + Math.Sign(split.Right.Gain);

    /// <summary>The order of Li et al. (2021): target, corridor, rectangle, plain.</summary>
    private static int SymmetryRank(Counter kind) => kind switch
    {
        Counter.TargetSplits or Counter.CorridorTargetSplits => 3,
        Counter.CorridorSplits or Counter.PseudoCorridorSplits => 2,
        Counter.RectangleSplits or Counter.MutexSplits => 1,
        _ => 0,
    };

    /// <summary>The product of the children's mean rises. They are tried again if they are new or have aged.</summary>
    private int LookaheadScore(NodeEdit node, Split split, SetFingerprint key)
    {
        var history = histories.Find(key) ?? histories.Store(key, new());
        history.Uses++;
        var isTrialDue = history.Trials < TrialsBeforeTrust || history.Uses % UsesBetweenTrials == 0;
        if (isTrialDue && trialsLeft > 0)
        {
            trialsLeft--;
            Try(node, split, history);
        }

        return (int)(ScoreScale * (history.LeftRise + RiseOffset) * (history.RightRise + RiseOffset));
    }

    private void Try(NodeEdit node, Split split, TrialHistory history)
    {
        counters[Counter.Lookaheads]++;
        var estimate = evaluator.Estimate();
        var leftRise = Rise(node, node, split.Left, estimate);
        var rightRise = Rise(node, evaluator.WithDeadline(node, split), split.Right, estimate);
        history.Trials++;
        var weight = Math.Max(1.0 / history.Trials, LeastTrialWeight);
        history.LeftRise += weight * (leftRise - history.LeftRise);
        history.RightRise += weight * (rightRise - history.RightRise);
    }

    /// <summary>How far a child's estimate is above the node's. Leaves the view on the node.</summary>
    private long Rise(NodeEdit node, NodeEdit basis, in Branch branch, long estimate)
    {
        if (branch.Gain == Time.Never)
            return MostRise;
        var hasPaths = evaluator.Complete(evaluator.Child(basis, branch)) is not null;
        var raised = hasPaths ? evaluator.Estimate() : NodeEvaluator.NoPlan;
        view.TurnTo(node);
        return Math.Clamp(raised - estimate, 0, MostRise);
    }

    /// <summary>The mean rises of a split's children, weighted towards the latest trials.</summary>
    private sealed class TrialHistory
    {
        public double LeftRise { get; set; }

        public double RightRise { get; set; }

        public int Trials { get; set; }

        public int Uses { get; set; }
    }
}
