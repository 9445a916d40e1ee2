using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

internal enum Outcome
{
    /// <summary>The time for this lease is up.</summary>
    Paused,

    /// <summary>The tables are built; the partition is a plan; or the joint search has settled the group.</summary>
    Finished,

    /// <summary>The subject is a group for all workers to search, from the nodes shared.</summary>
    HardGroup,

    /// <summary>The subject is an agent that cannot reach its goal.</summary>
    Unreachable,

    /// <summary>The subject is a group that has no plan.</summary>
    Unsolvable,

    OutOfMemory,
}

/// <summary>A worker's answer to a <see cref="Request"/>.</summary>
internal sealed record Reply(Outcome Outcome, int Subject = 0)
{
    public Partition? Partition { get; init; }

    /// <summary>The least bound of the nodes that the worker still holds; <see cref="long.MaxValue"/> if none.</summary>
    public long Bound { get; init; } = long.MaxValue;

    /// <summary>A plan for the group, a path for each member; empty if the worker has none that is new.</summary>
    public int[][] Solution { get; init; } = [];

    /// <summary>Nodes that the worker gives up.</summary>
    public Parcel? Shared { get; init; }

    /// <summary>Stands for all the nodes that the worker still holds.</summary>
    public Parcel? Snapshot { get; init; }

    /// <summary>What was counted during this lease.</summary>
    public long[] Counts { get; init; } = [];

    public static Reply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((Outcome)reader.ReadInt(), reader.ReadInt())
        {
            Partition = reader.ReadBoolean() ? Partition.Read(reader) : null,
            Bound = reader.ReadLong(),
            Solution = reader.ReadList(Wire.ReadInts),
            Shared = reader.ReadBoolean() ? Parcel.Read(reader) : null,
            Snapshot = reader.ReadBoolean() ? Parcel.Read(reader) : null,
            Counts = reader.ReadList(Wire.ReadLong),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Outcome);
        writer.WriteNumber(Subject);
        writer.Write(Partition is not null);
        Partition?.Write(writer);
        writer.WriteNumber(Bound);
        writer.WriteList(Solution, static (writer, path) => writer.WriteInts(path));
        foreach (var parcel in (ReadOnlySpan<Parcel?>)[Shared, Snapshot])
        {
            writer.Write(parcel is not null);
            if (parcel is not null)
                Parcel.Write(writer, parcel);
        }

        writer.WriteList(Counts, Wire.WriteNumber);
    });
}
