using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

internal enum OptimalRequestKind
{
    /// <summary>Build distance tables, as there is nothing else to do yet.</summary>
    BuildTables,

    /// <summary>Go on with independence detection, solving the easy groups on the way.</summary>
    Divide,

    /// <summary>Search the tree of a hard group.</summary>
    SearchTree,
}

/// <summary>A lease of the optimal search in discrete time.</summary>
internal sealed record OptimalRequest(OptimalRequestKind Kind)
{
    /// <summary>The present groups and paths. They are sent for dividing, and with a tree that is new.</summary>
    public Partition? Partition { get; init; }

    /// <summary>Set for <see cref="OptimalRequestKind.SearchTree"/>, and only then.</summary>
    public TreeRequest? Tree { get; init; }

    public static OptimalRequest Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((OptimalRequestKind)reader.ReadInt())
        {
            Partition = OptionalField.Read(reader, Partition.Read),
            Tree = OptionalField.Read(reader, TreeRequest.Read),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Kind);
        OptionalField.Write(writer, Partition, Partition.Write);
        OptionalField.Write(writer, Tree, TreeRequest.Write);
    });
}
