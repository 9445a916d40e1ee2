using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A worker's answer to a <see cref="ContinuousRequest"/>. It has the one part that belongs to the request's kind, or
/// none if the memory ran out.
/// </summary>
internal sealed record ContinuousReply
{
    public FindPlanReply? Found { get; init; }

    public ImprovePlanReply? Improved { get; init; }

    public DivideReply? Divided { get; init; }

    public TreeReply<TimedPath>? Tree { get; init; }

    /// <summary>Whether the memory limit has run out, which cuts the lease short and loses its work.</summary>
    public bool IsOutOfMemory { get; init; }

    /// <summary>What was counted during this lease, by <see cref="ContinuousCounter"/>.</summary>
    public long[] Counts { get; init; } = [];

    /// <summary>How long the lease took.</summary>
    public TimeSpan Elapsed { get; init; }

    public static ContinuousReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new()
        {
            Found = OptionalField.Read(reader, FindPlanReply.Read),
            Improved = OptionalField.Read(reader, ImprovePlanReply.Read),
            Divided = OptionalField.Read(reader, DivideReply.Read),
            Tree = reader.ReadTreeReply(PathTable.Format),
            IsOutOfMemory = reader.ReadBoolean(),
            Counts = reader.ReadList(Wire.ReadLong),
            Elapsed = new(reader.ReadLong()),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        OptionalField.Write(writer, Found, FindPlanReply.Write);
        OptionalField.Write(writer, Improved, ImprovePlanReply.Write);
        OptionalField.Write(writer, Divided, DivideReply.Write);
        writer.WriteTreeReply(Tree, PathTable.Format);
        writer.Write(IsOutOfMemory);
        writer.WriteList(Counts, Wire.WriteNumber);
        writer.WriteNumber(Elapsed.Ticks);
    });
}
