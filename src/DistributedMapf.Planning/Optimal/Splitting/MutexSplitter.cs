using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Splits by mutex propagation, as in section 4.2 of the paper that <see cref="Splitter"/> cites. A node is blocked if
/// it is mutex with every node of the other diagram at its step. If a whole step is blocked the conflict is cardinal,
/// and each agent is barred from its blocked nodes. We also split where only some are blocked: either one agent's cost
/// rises, or it stays and the other is barred from all its blocked nodes at once.
/// </summary>
internal sealed class MutexSplitter(LowLevel lowLevel)
{
    private readonly MutexTable table = new(lowLevel.Problem.Map);
    private readonly BlockedNodes rows = new();
    private readonly BlockedNodes columns = new();
    private (ConflictingAgent One, ConflictingAgent Other, Split? Split) last;

    /// <summary>The answer is the same for all of a pair's conflicts, which tend to be asked about in a row.</summary>
    public Split? Find(ConflictingAgent one, ConflictingAgent other)
    {
        if (last.One != one || last.Other != other)
            last = (one, other, Propagate(one, other));
        return last.Split;
    }

    private Split? Propagate(ConflictingAgent one, ConflictingAgent other)
    {
        var (early, late) = one.Cost <= other.Cost ? (one, other) : (other, one);
        if (!table.Begin(lowLevel.Mdd(early.State), lowLevel.Mdd(late.State)))
            return null;
        rows.Clear();
        columns.Clear();
        while (table.Advance())
        {
            var together = table.Together;
            lowLevel.Effort += table.Rows.Now.Length + table.Columns.Now.Length + (together.Length / 8);
            if (together.IsEmpty)
                continue;
            var width = table.Columns.Now.Length;
            rows.Read(together, table.Rows, spacing: width, stride: 1, table.Time);
            columns.Read(together, table.Columns, spacing: 1, stride: width, table.Time);
            if (!together.Contains(true))
            {
                return Split.IfProgress(
                    Counter.MutexSplits,
                    lowLevel,
                    early,
                    [.. rows.Barred],
                    late,
                    [.. columns.Barred]);
            }
        }

        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish)
            return null;

        // If the early agent keeps its cost, its goal is also an obstacle from then on.
        columns.Barred.Add(Constraint.During(early.Path[^1], early.Cost, Time.Never));
        return ByCost(early, late, columns.Barred) ?? ByCost(late, early, rows.Barred);
    }

    /// <summary>
    /// A route for the agent that arrives first which leaves the other a way past at no cost. It may break that agent's
    /// constraints.
    /// </summary>
    public ConflictingAgent? Guide(ConflictingAgent one, ConflictingAgent other)
    {
        var (early, late) = one.Cost <= other.Cost ? (one, other) : (other, one);
        if (!table.Begin(lowLevel.Mdd(early.State), lowLevel.Mdd(late.State)))
            return null;
        table.AdvanceToEnd();
        var hasReachedArrival = table.Time >= early.Cost - 1;
        if (!hasReachedArrival || table.Retrace(early.Path, late.Path) is not { } path)
            return null;
        return early with { Path = path };
    }

    /// <summary>Either the first agent's cost rises, or the second keeps off the barred nodes.</summary>
    private Split? ByCost(ConflictingAgent delayed, ConflictingAgent barredAgent, List<Constraint> barred)
    {
        Constraint[] arriveLater = [Constraint.CostAtLeast(delayed.Cost + 1)];
        return Split.IfProgress(Counter.MutexSplits, lowLevel, delayed, arriveLater, barredAgent, [.. barred]);
    }

    /// <summary>One agent's blocked nodes.</summary>
    private sealed class BlockedNodes
    {
        // Which nodes are blocked at the step that was read last, and at the one read before it.
        private bool[] now = [];
        private bool[] before = [];
        private int readAt;

        /// <summary>Constraints against the blocked nodes, except those whose predecessors are all blocked.</summary>
        public List<Constraint> Barred { get; } = [];

        public void Clear()
        {
            Barred.Clear();
            readAt = -1;
        }

        /// <summary>
        /// Reads this agent's lines of the table, which start <paramref name="spacing"/> apart and go on by
        /// <paramref name="stride"/>.
        /// </summary>
        public void Read(ReadOnlySpan<bool> together, MddSweep sweep, int spacing, int stride, int time)
        {
            (now, before) = (before, now);
            var nodes = sweep.Now.Length;
            if (now.Length < nodes)
                now = new bool[2 * nodes];
            var partners = together.Length / nodes;
            for (var node = 0; node < nodes; node++)
            {
                var partner = 0;
                while (partner < partners && !together[(node * spacing) + (partner * stride)])
                    partner++;
                now[node] = partner == partners;
                if (!now[node])
                    continue;
                var isBehindOthers = readAt == time - 1 && WereAllBlocked(sweep.PredecessorsOf(node));
                if (!isBehindOthers)
                    Barred.Add(Constraint.At(sweep.Now[node], time));
            }

            readAt = time;
        }

        private bool WereAllBlocked(ReadOnlySpan<int> nodes)
        {
            foreach (var node in nodes)
            {
                if (!before[node])
                    return false;
            }

            return true;
        }
    }
}
