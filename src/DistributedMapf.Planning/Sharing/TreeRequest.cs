using DistributedMapf.Work;

namespace DistributedMapf.Planning.Sharing;

/// <summary>What a worker is to do with its part of a <see cref="SharedTree{TPath}"/> in its next lease.</summary>
internal sealed record TreeRequest
{
    /// <summary>The group's members in a worker's first lease for a tree; null if it is to go on as it was.</summary>
    public int[]? NewGroup { get; init; }

    /// <summary>The cost of the best plan so far.</summary>
    public required long Ceiling { get; init; }

    /// <summary>Nodes to add to its open list.</summary>
    public SerializedNodes? Nodes { get; init; }

    /// <summary>It should give up some nodes whose bounds are below this, for a worker that has none as good.</summary>
    public long ShareBelow { get; init; }

    /// <summary>Whether it is the one worker that runs the joint search.</summary>
    public bool RunsJointSearch { get; init; }

    /// <summary>Whether it should report all the nodes that it holds.</summary>
    public bool WantsSnapshot { get; init; }

    public static TreeRequest Read(BinaryReader reader) => new()
    {
        NewGroup = OptionalField.Read(reader, Wire.ReadInts),
        Ceiling = reader.ReadLong(),
        Nodes = OptionalField.Read(reader, SerializedNodes.Read),
        ShareBelow = reader.ReadLong(),
        RunsJointSearch = reader.ReadBoolean(),
        WantsSnapshot = reader.ReadBoolean(),
    };

    public static void Write(BinaryWriter writer, TreeRequest request)
    {
        OptionalField.Write(writer, request.NewGroup, static (writer, members) => writer.WriteInts(members));
        writer.WriteNumber(request.Ceiling);
        OptionalField.Write(writer, request.Nodes, SerializedNodes.Write);
        writer.WriteNumber(request.ShareBelow);
        writer.Write(request.RunsJointSearch);
        writer.Write(request.WantsSnapshot);
    }
}
