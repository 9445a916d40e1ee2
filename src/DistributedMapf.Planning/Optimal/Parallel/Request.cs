using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

internal enum Errand
{
    /// <summary>Build distance tables, as there is nothing else to do yet.</summary>
    Prepare,

    /// <summary>Go on with independence detection, solving the easy groups on the way.</summary>
    Divide,

    /// <summary>Search the tree of a hard group.</summary>
    Search,
}

/// <summary>A lease of the optimal search.</summary>
internal sealed record Request(Errand Errand)
{
    /// <summary>To divide; or, with <see cref="Group"/>, to search from afresh. Without it a search goes on.</summary>
    public Partition? Partition { get; init; }

    public int Group { get; init; }

    /// <summary>Set for a search, and only then.</summary>
    public Share? Share { get; init; }

    public static Request Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((Errand)reader.ReadInt())
        {
            Partition = reader.ReadBoolean() ? Partition.Read(reader) : null,
            Group = reader.ReadInt(),
            Share = Share.Read(reader),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Errand);
        writer.Write(Partition is not null);
        Partition?.Write(writer);
        writer.WriteNumber(Group);
        Share.Write(writer, Share);
    });
}
