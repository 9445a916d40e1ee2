using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>A worker's answer to an <see cref="OptimalRequest"/>.</summary>
internal sealed record OptimalReply
{
    /// <summary>After building tables: whether none is left to build.</summary>
    public bool HasAllTables { get; init; }

    /// <summary>After dividing: where that ended.</summary>
    public DivisionResult? Division { get; init; }

    /// <summary>After dividing: the groups and paths as they now are.</summary>
    public Partition? Partition { get; init; }

    /// <summary>After dividing: the best plan found for a hard group, a path for each member; else empty.</summary>
    public int[][] HardGroupPlan { get; init; } = [];

    /// <summary>After searching a tree: what came of it.</summary>
    public TreeReply<int[]>? Tree { get; init; }

    /// <summary>Whether the memory limit has run out with work left to do. The rest of the reply still holds.</summary>
    public bool IsOutOfMemory { get; init; }

    /// <summary>What was counted during this lease, by <see cref="Counter"/>.</summary>
    public long[] Counts { get; init; } = [];

    public static OptimalReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new()
        {
            HasAllTables = reader.ReadBoolean(),
            Division = OptionalField.Read(reader, DivisionResult.Read),
            Partition = OptionalField.Read(reader, Partition.Read),
            HardGroupPlan = reader.ReadList(Partition.Format.Read),
            Tree = reader.ReadTreeReply(Partition.Format),
            IsOutOfMemory = reader.ReadBoolean(),
            Counts = reader.ReadList(Wire.ReadLong),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.Write(HasAllTables);
        OptionalField.Write(writer, Division, DivisionResult.Write);
        OptionalField.Write(writer, Partition, Partition.Write);
        writer.WriteList(HardGroupPlan, Partition.Format.Write);
        writer.WriteTreeReply(Tree, Partition.Format);
        writer.Write(IsOutOfMemory);
        writer.WriteList(Counts, Wire.WriteNumber);
    });
}
