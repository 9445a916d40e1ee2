using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A move made at a time. An agent that stays at its goal ends by parking: a wait there that never ends.</summary>
internal readonly record struct Act(int Move, long Start, bool Parks = false);

/// <summary>A path as it travels and is stored: vertices, and the time of reaching each. Immutable.</summary>
internal sealed class Trip(int[] vertices, long[] times)
{
    public int[] Vertices => vertices;

    public long[] Times => times;

    public long Cost => times[^1];

    public static Trip Read(BinaryReader reader)
    {
        var vertices = reader.ReadInts();
        var times = new long[vertices.Length];
        for (var step = 1; step < times.Length; step++)
            times[step] = times[step - 1] + reader.ReadLong();
        return new(vertices, times);
    }

    public static void Write(BinaryWriter writer, Trip trip)
    {
        writer.WriteInts(trip.Vertices);
        for (var step = 1; step < trip.Times.Length; step++)
            writer.WriteNumber(trip.Times[step] - trip.Times[step - 1]);
    }
}

/// <summary>A path as the searches use it. Immutable.</summary>
internal sealed class Route
{
    private readonly int start;

    public Route(MoveGraph graph, int start, ReadOnlySpan<int> moves, AtGoal atGoal)
    {
        this.start = start;
        Acts = new Act[moves.Length + (atGoal == AtGoal.Stay ? 1 : 0)];
        for (var step = 0; step < moves.Length; step++)
        {
            Acts[step] = new(moves[step], Cost);
            Cost += graph.DurationOf(moves[step]);
        }

        if (atGoal == AtGoal.Stay)
            Acts[^1] = new(graph.WaitAt(moves.IsEmpty ? start : graph.Arcs[moves[^1]].Vertex), Cost, Parks: true);
    }

    /// <summary>A piece of a route, good only for others to steer clear of.</summary>
    public Route(Act[] acts) => Acts = acts;

    public Act[] Acts { get; }

    public long Cost { get; }

    public long Bytes => 64 + (24L * Acts.Length);

    public static Route Of(Trip trip, MoveGraph graph, AtGoal atGoal) => new(graph, trip.Vertices[0], [.. trip.Vertices.Zip(trip.Vertices.Skip(1), graph.MoveBetween)], atGoal);

    public Trip ToTrip(MoveGraph graph)
    {
        var moves = Array.FindAll(Acts, act => !act.Parks);
        return new([start, .. moves.Select(act => graph.Arcs[act.Move].Vertex)], [.. moves.Select(act => act.Start), Cost]);
    }
}
