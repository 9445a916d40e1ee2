using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Splits by mutex propagation, as section 4.2 of the paper describes it. A node is doomed if it is mutex with the
/// other diagram's whole step. If a step is all doomed the conflict is cardinal, and each agent is barred from its
/// doomed nodes. We also split where only some are doomed: either one agent's cost rises, or it stays and the other
/// is barred from all its doomed nodes at once.
/// </summary>
internal sealed class MutexSplitter(LowLevel lowLevel)
{
    private readonly MutexTable table = new(lowLevel.Problem.Map);
    private readonly Doomed rows = new();
    private readonly Doomed columns = new();
    private (Party One, Party Other, Split? Split) last;

    /// <summary>The answer is the same for all of a pair's conflicts, which tend to be asked about in a row.</summary>
    public Split? Find(Party one, Party other)
    {
        if (last.One != one || last.Other != other)
            last = (one, other, Propagate(one, other));
        return last.Split;
    }

    private Split? Propagate(Party one, Party other)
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
            rows.Read(together, table.Rows, spacing: table.Columns.Now.Length, stride: 1, table.Time);
            columns.Read(together, table.Columns, spacing: 1, stride: table.Columns.Now.Length, table.Time);
            if (!together.Contains(true))
                return Split.IfProgress(Counter.MutexSplits, lowLevel, early, [.. rows.Barred], late, [.. columns.Barred]);
        }

        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish)
            return null;

        // If the early agent keeps its cost, its goal is also an obstacle from then on.
        columns.Barred.Add(Constraint.During(early.Path[^1], early.Cost, Time.Never));
        return ByCost(early, late, columns.Barred) ?? ByCost(late, early, rows.Barred);
    }

    /// <summary>A route for the agent that arrives first which leaves the other a way past at no cost. It may break that agent's constraints.</summary>
    public Party? Guide(Party one, Party other)
    {
        var (early, late) = one.Cost <= other.Cost ? (one, other) : (other, one);
        if (!table.Begin(lowLevel.Mdd(early.State), lowLevel.Mdd(late.State)))
            return null;
        while (table.Advance())
        {
        }

        return table.Time >= early.Cost - 1 && table.Retrace(early.Path, late.Path) is { } path ? early with { Path = path } : null;
    }

    private Split? ByCost(Party keeper, Party yielder, List<Constraint> barred) =>
        Split.IfProgress(Counter.MutexSplits, lowLevel, keeper, [Constraint.CostAtLeast(keeper.Cost + 1)], yielder, [.. barred]);

    /// <summary>One agent's doomed nodes.</summary>
    private sealed class Doomed
    {
        private bool[] now = [];
        private bool[] before = [];
        private int readAt;

        /// <summary>Leaves out those that lie wholly behind others.</summary>
        public List<Constraint> Barred { get; } = [];

        public void Clear()
        {
            Barred.Clear();
            readAt = -1;
        }

        /// <summary>Reads this agent's lines of the table, which start <paramref name="spacing"/> apart and go on by <paramref name="stride"/>.</summary>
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
                if (now[node] && (readAt != time - 1 || !AllDoomed(sweep.PredecessorsOf(node))))
                    Barred.Add(Constraint.At(sweep.Now[node], time));
            }

            readAt = time;
        }

        private bool AllDoomed(ReadOnlySpan<int> nodes)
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
