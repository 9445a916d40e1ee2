using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>A bounded worker's answer to a lease.</summary>
/// <param name="Finding">How it went.</param>
/// <param name="Figure">A lower bound, or the agent that cannot reach its goal.</param>
/// <param name="Paths">The plan, once it is done.</param>
/// <param name="Counts">What was counted during this lease.</param>
internal sealed record BoundedReport(Finding Finding, long Figure, int[][] Paths, long[] Counts)
{
    public static BoundedReport Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((Finding)reader.ReadInt(), reader.ReadLong(), reader.ReadList(Wire.ReadInts), reader.ReadList(Wire.ReadLong));
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Finding);
        writer.WriteNumber(Figure);
        writer.WriteList(Paths, static (writer, path) => writer.WriteInts(path));
        writer.WriteList(Counts, Wire.WriteNumber);
    });
}
