using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A path as messages and checkpoints hold it: vertices, and the time of reaching each. Immutable.</summary>
internal sealed class TimedPath(int[] vertices, long[] times)
{
    public int[] Vertices => vertices;

    public long[] Times => times;

    public long Cost => times[^1];

    /// <summary>The vertex at each whole time, where every move and wait takes one unit.</summary>
    public int[] ToSteps()
    {
        var steps = new int[(int)MoveGraph.Scale.ToUnits(Cost) + 1];
        for (var index = 0; index < vertices.Length; index++)
        {
            var first = (int)MoveGraph.Scale.ToUnits(times[index]);
            var end = index + 1 < times.Length ? (int)MoveGraph.Scale.ToUnits(times[index + 1]) : steps.Length;
            steps.AsSpan(first..end).Fill(vertices[index]);
        }

        return steps;
    }

    public static TimedPath Read(BinaryReader reader)
    {
        var vertices = reader.ReadInts();
        var times = new long[vertices.Length];
        for (var step = 1; step < times.Length; step++)
            times[step] = times[step - 1] + reader.ReadLong();
        return new(vertices, times);
    }

    public static void Write(BinaryWriter writer, TimedPath path)
    {
        writer.WriteInts(path.Vertices);
        for (var step = 1; step < path.Times.Length; step++)
            writer.WriteNumber(path.Times[step] - path.Times[step - 1]);
    }
}
