using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Mutex propagation (Zhang et al., 2020), as section 4.2 of the paper describes it. Going step by step through both
/// diagrams, it keeps the pairs of nodes that the agents can reach together; all other pairs are mutex. If no pair is
/// left at the end, the conflict is cardinal, and each agent is barred from its nodes that are mutex with the other's
/// whole step. Forbidden moves between nodes of a diagram are ignored, which can only hide a mutex.
/// </summary>
internal static class MutexSplitter
{
    /// <summary>Wider diagrams are not worth their quadratic cost.</summary>
    private const int MostPairs = 1 << 16;

    public static Split? Find(LowLevel lowLevel, Party one, Party other)
    {
        var (early, late) = one.Cost <= other.Cost ? (one, other) : (other, one);
        var (earlyMdd, lateMdd) = (lowLevel.Mdd(early.State), lowLevel.Mdd(late.State));
        if (Levels(earlyMdd) is not { } earlyLevels || Levels(lateMdd) is not { } lateLevels)
            return null;

        List<Constraint> earlyBarred = [], lateBarred = [];
        HashSet<(int Early, int Late)> together = [(early.Path[0], late.Path[0])];
        var work = 0L;
        for (var time = 1; time <= early.Cost; time++)
        {
            // A diagram that leaves out its last node has an empty last step, where nothing can be concluded.
            if (earlyLevels[time].Count == 0 || lateLevels[time].Count == 0 || (work += together.Count) > MostPairs)
                return null;
            together = Advance(lowLevel.Problem.Map, together, earlyLevels[time], lateLevels[time]);
            earlyBarred.AddRange(earlyLevels[time].Except(together.Select(pair => pair.Early)).Select(vertex => Constraint.At(vertex, time)));
            lateBarred.AddRange(lateLevels[time].Except(together.Select(pair => pair.Late)).Select(vertex => Constraint.At(vertex, time)));
            if (together.Count == 0)
                return Split.IfProgress(Counter.MutexSplits, lowLevel, early, [.. earlyBarred], late, [.. lateBarred]);
        }

        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish)
            return null;

        // After its arrival the early agent is an obstacle: either it arrives later, or the other avoids its goal too.
        lateBarred.Add(Constraint.During(early.Path[^1], early.Cost, Time.Never));
        var split = Split.IfProgress(Counter.MutexSplits, lowLevel, early, [Constraint.CostAtLeast(early.Cost + 1)], late, [.. lateBarred]);
        return split?.LeastGain > 0 ? split : null;
    }

    private static HashSet<(int, int)> Advance(Map map, HashSet<(int Early, int Late)> together, HashSet<int> earlyLevel, HashSet<int> lateLevel)
    {
        HashSet<(int, int)> next = [];
        foreach (var (early, late) in together)
        {
            int[] lateMoves = [late, .. map.Successors[late]];
            foreach (var earlyNext in (int[])[early, .. map.Successors[early]])
            {
                if (!earlyLevel.Contains(earlyNext))
                    continue;
                foreach (var lateNext in lateMoves)
                {
                    if (lateLevel.Contains(lateNext) && earlyNext != lateNext && (earlyNext != late || lateNext != early))
                        next.Add((earlyNext, lateNext));
                }
            }
        }

        return next;
    }

    private static HashSet<int>[]? Levels(Mdd mdd)
    {
        if (mdd.Windows.Sum(window => window.Last - window.First + 1L) > MostPairs)
            return null;
        var levels = Array.ConvertAll(mdd.Singletons, _ => new HashSet<int>());
        foreach (var (vertex, first, last) in mdd.Windows)
        {
            for (var time = first; time <= last; time++)
                levels[time].Add(vertex);
        }

        return levels;
    }
}
