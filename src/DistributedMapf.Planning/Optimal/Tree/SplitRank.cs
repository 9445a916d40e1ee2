using DistributedMapf.Planning.Optimal.Splitting;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Which conflict to split first: the one of the highest rank.</summary>
internal static class SplitRank
{
    public static long Of(ConflictOrder order, in OpenConflict open, Split split) => order switch
    {
        ConflictOrder.Earliest => -open.Conflict.Time,
        ConflictOrder.Cardinal => Pack(Math.Sign(split.Left.Gain) + Math.Sign(split.Right.Gain), Symmetry(split.Kind), 0),
        _ => Pack(split.LeastGain, split.MostGain, Symmetry(split.Kind)),
    };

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
}
