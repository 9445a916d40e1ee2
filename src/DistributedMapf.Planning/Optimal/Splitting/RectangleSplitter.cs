using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Rectangle reasoning for whole paths (R) and for segments between singletons (RM): section 5 of the paper that
/// <see cref="Splitter"/> cites.
/// Cells are taken relative to the conflict and mirrored so that both agents move towards higher x and y; a cell's
/// step is then the conflict's plus x plus y. One agent crosses the rectangle along x and the other along y, so if both
/// reach their far sides on time they have met.
/// </summary>
internal readonly struct RectangleSplitter(LowLevel lowLevel, Conflict conflict, bool wholePaths)
{
    /// <summary>A corridor is all singletons; only this many, the farthest, are tried as ends of a segment.</summary>
    private const int MostEnds = 8;

    private readonly Place centre = lowLevel.Problem.Map.PlaceOf(conflict.Vertex);

    public Split? Find(ConflictingAgent first, MddIndex firstIndex, ConflictingAgent second, MddIndex secondIndex)
    {
        Rectangle? best = null;
        foreach (var mirror in (ReadOnlySpan<Cell>)[new(1, 1), new(1, -1), new(-1, 1), new(-1, -1)])
        {
            Crossing one = new(first, firstIndex, Ends(first, mirror, -1), Ends(first, mirror, 1));
            Crossing other = new(second, secondIndex, Ends(second, mirror, -1), Ends(second, mirror, 1));
            Consider(one, other, mirror, ref best);
            Consider(other, one, mirror, ref best);
        }

        if (best is not { } found)
            return null;
        return Split.IfProgress(
            Counter.RectangleSplits,
            lowLevel,
            found.AlongX.Agent,
            Barrier(found.AlongX.Index, found.Mirror, new(found.Far.X, found.Near.Y), found.Far),
            found.AlongY.Agent,
            Barrier(found.AlongY.Index, found.Mirror, new(found.Near.X, found.Far.Y), found.Far));
    }

    /// <summary>Keeps the rectangle that cuts off the most segments, and then the largest.</summary>
    private static void Consider(Crossing alongX, Crossing alongY, Cell mirror, ref Rectangle? best)
    {
        foreach (var startX in alongX.Starts)
        {
            foreach (var startY in alongY.Starts)
            {
                var mustCross = startX != startY && startX.X <= startY.X && startX.Y >= startY.Y;
                if (mustCross)
                    ConsiderFrom(new(startY.X, startX.Y), alongX, alongY, mirror, ref best);
            }
        }
    }

    /// <summary>Tries each far corner that a pair of the segments' ends gives.</summary>
    private static void ConsiderFrom(Cell near, Crossing alongX, Crossing alongY, Cell mirror, ref Rectangle? best)
    {
        foreach (var goalX in alongX.Goals)
        {
            foreach (var goalY in alongY.Goals)
            {
                var far = new Cell(Math.Min(goalX.X, goalY.X), Math.Min(goalX.Y, goalY.Y));
                if (near == far)
                    continue;
                var cuts = (goalX.Y == far.Y ? 1 : 0) + (goalY.X == far.X ? 1 : 0);
                var rectangle = new Rectangle(alongX, alongY, mirror, near, far, cuts);
                if (best is null || (rectangle.Cuts, rectangle.Area).CompareTo((best.Cuts, best.Area)) > 0)
                    best = rectangle;
            }
        }
    }

    /// <summary>
    /// The singletons before (direction -1) or after (1) the conflict that lie a Manhattan-optimal way from it.
    /// </summary>
    private List<Cell> Ends(ConflictingAgent agent, Cell mirror, int direction)
    {
        List<Cell> ends = [];
        var singletons = lowLevel.Mdd(agent.State).Singletons;
        var farthest = direction < 0 ? 0 : agent.Cost;
        var timesToTry = (direction * (farthest - conflict.Time)) + 1;
        if (wholePaths)
            timesToTry = Math.Min(timesToTry, 1);
        for (var tried = 0; tried < timesToTry && ends.Count < MostEnds; tried++)
        {
            var time = farthest - (direction * tried);
            if (singletons[time] == Mdd.Several)
                continue;
            var place = lowLevel.Problem.Map.PlaceOf(singletons[time]);
            var cell = new Cell(mirror.X * (place.X - centre.X), mirror.Y * (place.Y - centre.Y));
            if (direction * cell.X >= 0 && direction * cell.Y >= 0 && conflict.Time + cell.X + cell.Y == time)
                ends.Add(cell);
        }

        return ends;
    }

    /// <summary>
    /// Only nodes of the diagram are barred: a dearer path could reach the others without passing the segment's start.
    /// </summary>
    private Constraint[] Barrier(MddIndex index, Cell mirror, Cell from, Cell to)
    {
        List<Constraint> barrier = [];
        for (var x = from.X; x <= to.X; x++)
        {
            for (var y = from.Y; y <= to.Y; y++)
            {
                var vertex = lowLevel.Problem.Map.VertexAt(centre.X + (mirror.X * x), centre.Y + (mirror.Y * y));
                if (vertex >= 0 && index.Contains(vertex, conflict.Time + x + y))
                    barrier.Add(Constraint.At(vertex, conflict.Time + x + y));
            }
        }

        return [.. barrier];
    }

    private readonly record struct Cell(int X, int Y);

    /// <summary>
    /// One agent, with the cells at which a segment of its path through the conflict can begin and end.
    /// </summary>
    private sealed record Crossing(ConflictingAgent Agent, MddIndex Index, List<Cell> Starts, List<Cell> Goals);

    /// <summary><c>Cuts</c> counts the agents whose barrier cuts off every cheapest way along their segment.</summary>
    private sealed record Rectangle(Crossing AlongX, Crossing AlongY, Cell Mirror, Cell Near, Cell Far, int Cuts)
    {
        public int Area => (Far.X - Near.X + 1) * (Far.Y - Near.Y + 1);
    }
}
