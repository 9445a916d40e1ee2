using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Generalized rectangle reasoning (GR): section 6 of the paper that <see cref="Splitter"/> cites. The area is the
/// connected cells around a conflict that both diagrams hold at one and the same step only. If, around its outer
/// border, all of one agent's entries come before all of the other's, then paths from those entries to the opposite
/// stretches of border must cross; and unless both can enter from one hole, they cross inside the area, where they
/// collide.
/// We also require both starts to lie outside, which the paper's proof assumes: a start can lie in a hole.
/// </summary>
internal sealed class AreaSplitter
{
    private const int Sides = 4;
    private const int Up = 0;

    // Flags for which of the two agents can enter the area at a place.
    private const int ByFirst = 1;
    private const int BySecond = 2;

    private readonly LowLevel lowLevel;
    private readonly MddIndex firstIndex;
    private readonly MddIndex secondIndex;

    // The vertex on each side of each vertex, clockwise from the one above; -1 for a wall.
    private readonly int[] beside;
    private readonly bool[] inArea;

    // For each cell of the area, a bit for each side that a walk along a border has passed.
    private readonly byte[] scannedSides;
    private readonly List<int> area = [];

    // The cells along the outer border, clockwise, with who can enter each from outside.
    private readonly List<(int Vertex, int Entries)> border = [];

    public AreaSplitter(LowLevel lowLevel, MddIndex firstIndex, MddIndex secondIndex)
    {
        this.lowLevel = lowLevel;
        this.firstIndex = firstIndex;
        this.secondIndex = secondIndex;
        var map = lowLevel.Problem.Map;
        beside = new int[Sides * map.PlaceCount];
        inArea = new bool[map.PlaceCount];
        scannedSides = new byte[map.PlaceCount];
        for (var vertex = 0; vertex < map.PlaceCount; vertex++)
        {
            var place = map.PlaceOf(vertex);
            beside[Sides * vertex] = map.VertexAt(place.X, place.Y - 1);
            beside[(Sides * vertex) + 1] = map.VertexAt(place.X + 1, place.Y);
            beside[(Sides * vertex) + 2] = map.VertexAt(place.X, place.Y + 1);
            beside[(Sides * vertex) + 3] = map.VertexAt(place.X - 1, place.Y);
        }
    }

    /// <summary>The indices must hold the two agents' diagrams.</summary>
    public Split? Find(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        foreach (var vertex in area)
        {
            inArea[vertex] = false;
            scannedSides[vertex] = 0;
        }

        area.Clear();
        border.Clear();
        if (firstIndex.OnlyTime(conflict.Vertex) != conflict.Time
            || secondIndex.OnlyTime(conflict.Vertex) != conflict.Time)
        {
            return null;
        }

        var topLeft = Grow(conflict.Vertex);
        if (area.Count == 1)
            return null;
        Scan(topLeft, Up, border);
        if (!EntersFromOutside(first.Path) || !EntersFromOutside(second.Path) || HasSharedHole())
            return null;

        // The cell of the border that the agents reach last.
        var latest = 0;
        for (var position = 1; position < border.Count; position++)
        {
            if (firstIndex.OnlyTime(border[position].Vertex) > firstIndex.OnlyTime(border[latest].Vertex))
                latest = position;
        }

        return Barriers(latest, first, ByFirst, second, BySecond) ?? Barriers(latest, second, BySecond, first, ByFirst);
    }

    /// <summary>
    /// Collects the area, and returns its first cell in reading order, whose top side is surely on the outer border.
    /// </summary>
    private int Grow(int seed)
    {
        var topLeft = seed;
        area.Add(seed);
        inArea[seed] = true;
        for (var index = 0; index < area.Count; index++)
        {
            var time = firstIndex.OnlyTime(area[index]);
            foreach (var next in lowLevel.Problem.Map.Neighbours[area[index]])
            {
                if (inArea[next])
                    continue;
                var nextTime = firstIndex.OnlyTime(next);
                if (Math.Abs(nextTime - time) != 1 || secondIndex.OnlyTime(next) != nextTime)
                    continue;
                inArea[next] = true;
                area.Add(next);
                topLeft = Math.Min(topLeft, next);
            }
        }

        return topLeft;
    }

    /// <summary>Walks once along the outer border or that of a hole, and returns who can enter across it.</summary>
    private int Scan(int start, int startSide, List<(int Vertex, int Entries)>? visits)
    {
        var vertex = start;
        var side = startSide;
        var entriesHere = 0;
        var allEntries = 0;
        do
        {
            var next = beside[(Sides * vertex) + side];
            if (next >= 0 && inArea[next])
            {
                // Steps into the neighbour, and turns back towards the border.
                visits?.Add((vertex, entriesHere));
                vertex = next;
                side = (side + Sides - 1) % Sides;
                entriesHere = 0;
                continue;
            }

            scannedSides[vertex] |= (byte)(1 << side);
            entriesHere |= Entries(next, vertex);
            allEntries |= entriesHere;
            side = (side + 1) % Sides;
        }
        while (vertex != start || side != startSide);

        // The walk began in the middle of its first visit.
        if (visits is not null)
            visits[0] = (start, visits[0].Entries | entriesHere);
        return allEntries;
    }

    /// <summary>Which agents can step into a cell of the area from that neighbour, on a cheapest path.</summary>
    private int Entries(int from, int vertex)
    {
        if (from < 0)
            return 0;
        var before = firstIndex.OnlyTime(vertex) - 1;
        return (firstIndex.Contains(from, before) ? ByFirst : 0) | (secondIndex.Contains(from, before) ? BySecond : 0);
    }

    private bool IsScanned(int vertex, int side) => (scannedSides[vertex] & (1 << side)) != 0;

    /// <summary>Whether the path first enters across the outer border, the only one that is scanned so far.</summary>
    private bool EntersFromOutside(int[] path)
    {
        var time = 1;
        while (!inArea[path[time]])
            time++;
        var side = beside.AsSpan(Sides * path[time], Sides).IndexOf(path[time - 1]);
        return IsScanned(path[time], side);
    }

    /// <summary>Whether both agents can enter from one hole, in which they could cross without a collision.</summary>
    private bool HasSharedHole()
    {
        foreach (var vertex in area)
        {
            for (var side = 0; side < Sides; side++)
            {
                var next = beside[(Sides * vertex) + side];
                var isNewHole = next >= 0 && !inArea[next] && !IsScanned(vertex, side);
                if (isNewHole && Scan(vertex, side, visits: null) == (ByFirst | BySecond))
                    return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Goes round the border from its latest cell back to it. If the early agent's entries all come first, the late
    /// agent is barred from the stretch before them, and the early agent from the stretch after the late agent's
    /// entries.
    /// </summary>
    private Split? Barriers(int latest, ConflictingAgent early, int byEarly, ConflictingAgent late, int byLate)
    {
        // Each agent's first and last entry, counted along the border from the latest cell.
        var firstEarly = border.Count;
        var lastEarly = 0;
        var firstLate = border.Count;
        var lastLate = 0;
        for (var step = 0; step <= border.Count; step++)
        {
            var entries = border[(latest + step) % border.Count].Entries;
            if ((entries & byEarly) != 0 && step < border.Count)
            {
                firstEarly = Math.Min(firstEarly, step);
                lastEarly = step;
            }

            if ((entries & byLate) != 0 && step > 0)
            {
                firstLate = Math.Min(firstLate, step);
                lastLate = step;
            }
        }

        if (lastEarly > firstLate)
            return null;
        var earlyBarrier = Stretch(latest + lastLate, latest + border.Count);
        var lateBarrier = Stretch(latest, latest + firstEarly);
        return Split.IfProgress(Counter.RectangleSplits, lowLevel, early, earlyBarrier, late, lateBarrier);
    }

    /// <summary>Forbids each cell on a stretch of the border, at the step at which the diagrams hold it.</summary>
    private Constraint[] Stretch(int from, int to)
    {
        var barrier = new Constraint[to - from + 1];
        for (var position = from; position <= to; position++)
        {
            var vertex = border[position % border.Count].Vertex;
            barrier[position - from] = Constraint.At(vertex, firstIndex.OnlyTime(vertex));
        }

        return barrier;
    }
}
