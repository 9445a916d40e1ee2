namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Mutex propagation (Zhang et al., 2020). Going step by step through two agents' diagrams, it fills a table of the
/// pairs of nodes that they can reach together without a collision; all other pairs are mutex. A step at which no pair
/// is mutex gets no table. Forbidden moves between nodes of a diagram are ignored, which can only hide a mutex.
/// </summary>
internal sealed class MutexTable(Map map)
{
    /// <summary>Larger diagrams are not worth their quadratic cost.</summary>
    private const int MostNodes = 1 << 17;
    private const int MostPairs = 1 << 21;
    private const int NoMutex = -1;

    // For each step so far, where its table starts in the cells.
    private readonly List<int> starts = [];
    private bool[] cells = [];
    private bool[] merged = [];
    private int used;
    private int lastStep;

    /// <summary>The agent that arrives first.</summary>
    public MddSweep Rows { get; } = new(map);

    /// <summary>The other agent.</summary>
    public MddSweep Columns { get; } = new(map);

    public int Time => starts.Count - 1;

    /// <summary>The present step's table, row by row; empty if no pair is mutex.</summary>
    public ReadOnlySpan<bool> Together => starts[^1] == NoMutex ? [] : cells.AsSpan(starts[^1]..used);

    /// <summary>Starts at step 0; false if a diagram is too large.</summary>
    public bool Begin(Mdd early, Mdd late)
    {
        starts.Clear();
        starts.Add(NoMutex);
        used = 0;
        lastStep = early.Cost;
        return Rows.Begin(early, MostNodes) && Columns.Begin(late, MostNodes);
    }

    /// <summary>
    /// Goes on one step; false after the early agent's arrival, or if the tables would grow too large.
    /// </summary>
    public bool Advance()
    {
        // A diagram that leaves out its last node has an empty last step, where nothing can be concluded.
        var size = Time == lastStep ? 0 : (long)Rows.Level(Time + 1).Length * Columns.Level(Time + 1).Length;
        if (size == 0 || used + size > MostPairs)
            return false;
        Rows.Advance();
        Columns.Advance();
        if (starts[^1] == NoMutex && !CanMeet())
        {
            starts.Add(NoMutex);
            return true;
        }

        if (cells.Length < used + size)
            Array.Resize(ref cells, (int)Math.Min(MostPairs, 2 * (used + size)));
        var table = cells.AsSpan(used, (int)size);
        Propagate(table);
        if (table.Contains(false))
        {
            starts.Add(used);
            used += table.Length;
        }
        else
        {
            starts.Add(NoMutex);
        }

        return true;
    }

    public void AdvanceToEnd()
    {
        var hasAdvanced = true;
        while (hasAdvanced)
            hasAdvanced = Advance();
    }

    /// <summary>
    /// A path for the early agent that leaves the other a way through up to the present step, as much like their
    /// present paths as is easy; null if there is none.
    /// </summary>
    public int[]? Retrace(int[] early, int[] late)
    {
        var path = (int[])early.Clone();

        // Going back in time, the two agents' vertices at the step after the one that is being chosen.
        var earlyAfter = MddSweep.AnyVertex;
        var lateAfter = MddSweep.AnyVertex;
        for (var time = Time; time > 0; time--)
        {
            var bestLikeness = -1;
            var bestEarly = 0;
            var bestLate = 0;
            var columns = Columns.Sources(time, lateAfter);
            foreach (var row in Rows.Sources(time, earlyAfter))
            {
                foreach (var column in columns)
                {
                    var earlyVertex = Rows.Level(time)[row];
                    var lateVertex = Columns.Level(time)[column];
                    var likeness = (earlyVertex == early[time] ? 1 : 0) + (lateVertex == late[time] ? 1 : 0);
                    var swaps = earlyVertex == lateAfter && lateVertex == earlyAfter;
                    if (likeness <= bestLikeness || swaps || !AreTogether(time, row, column))
                        continue;
                    bestLikeness = likeness;
                    bestEarly = earlyVertex;
                    bestLate = lateVertex;
                }
            }

            if (bestLikeness < 0)
                return null;
            path[time] = bestEarly;
            earlyAfter = bestEarly;
            lateAfter = bestLate;
        }

        return path;
    }

    private bool AreTogether(int time, int row, int column) =>
        starts[time] == NoMutex || cells[starts[time] + (row * Columns.Level(time).Length) + column];

    /// <summary>Whether any pair of nodes at the present step could collide, at a vertex or by a swap.</summary>
    private bool CanMeet()
    {
        foreach (var vertex in Rows.Now)
        {
            if (Columns.NodeNow(vertex) >= 0 || Columns.NodeBefore(vertex) >= 0)
                return true;
        }

        return false;
    }

    /// <summary>Fills the table of the step that both sweeps have just reached, from that of the one before.</summary>
    private void Propagate(Span<bool> table)
    {
        var width = Columns.Now.Length;
        var widthBefore = Columns.Before.Length;
        if (merged.Length < widthBefore)
            merged = new bool[2 * widthBefore];
        Rows.FindPredecessors();
        Columns.FindPredecessors();
        for (var row = 0; row < Rows.Now.Length; row++)
        {
            var line = table.Slice(row * width, width);

            // The columns of the step before that were together with any predecessor of this row.
            var reached = merged.AsSpan(0, widthBefore);
            reached.Fill(starts[^1] == NoMutex);
            foreach (var source in starts[^1] == NoMutex ? [] : Rows.PredecessorsOf(row))
            {
                var earlier = cells.AsSpan(starts[^1] + (source * widthBefore), widthBefore);
                for (var column = 0; column < earlier.Length; column++)
                    reached[column] |= earlier[column];
            }

            if (reached.Contains(false))
                Columns.Spread(reached, line);
            else
                line.Fill(true);
            RemoveCollisions(row, line);
        }
    }

    /// <summary>Clears the pairs of a row that share a vertex, or that can be reached only by a swap.</summary>
    private void RemoveCollisions(int row, Span<bool> line)
    {
        var vertex = Rows.Now[row];
        if (Columns.NodeBefore(vertex) is >= 0 and var leaving)
        {
            // The other agent may just have left this vertex. If it is now where this one may have come from, the pair
            // is together only if it can be reached by other moves than that swap.
            foreach (var swapped in Rows.PredecessorsOf(row))
            {
                var column = Columns.NodeNow(Rows.Before[swapped]);
                if (column < 0)
                    continue;
                line[column] = false;
                foreach (var rowSource in Rows.PredecessorsOf(row))
                {
                    foreach (var columnSource in Columns.PredecessorsOf(column))
                    {
                        var isSwap = rowSource == swapped && columnSource == leaving;
                        line[column] |= !isSwap && AreTogether(Time, rowSource, columnSource);
                    }
                }
            }
        }

        if (Columns.NodeNow(vertex) is >= 0 and var same)
            line[same] = false;
    }
}
