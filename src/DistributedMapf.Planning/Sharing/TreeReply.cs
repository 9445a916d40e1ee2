using DistributedMapf.Work;

namespace DistributedMapf.Planning.Sharing;

/// <summary>A worker's answer to a <see cref="TreeRequest"/>.</summary>
/// <typeparam name="TPath">See <see cref="PathFormat{TPath}"/>.</typeparam>
internal sealed record TreeReply<TPath>
{
    /// <summary>The least bound of the nodes that the worker still holds.</summary>
    public required long Bound { get; init; }

    /// <summary>Whether its joint search has finished, after which no worker's nodes matter.</summary>
    public bool IsSettled { get; init; }

    /// <summary>A plan that it found in this lease, a path for each member; empty if it found none.</summary>
    public TPath[] Plan { get; init; } = [];

    /// <summary>Nodes that it gives up.</summary>
    public SerializedNodes? SharedNodes { get; init; }

    /// <summary>Stands for all the nodes that it still holds.</summary>
    public SerializedNodes? Snapshot { get; init; }
}

/// <summary>Encodes a <see cref="TreeReply{TPath}"/>, or its absence.</summary>
internal static class TreeReplyEncoding
{
    public static TreeReply<TPath>? ReadTreeReply<TPath>(this BinaryReader reader, PathFormat<TPath> format) =>
        OptionalField.Read(reader, _ => new TreeReply<TPath>
        {
            Bound = reader.ReadLong(),
            IsSettled = reader.ReadBoolean(),
            Plan = reader.ReadList(format.Read),
            SharedNodes = OptionalField.Read(reader, SerializedNodes.Read),
            Snapshot = OptionalField.Read(reader, SerializedNodes.Read),
        });

    public static void WriteTreeReply<TPath>(
        this BinaryWriter writer,
        TreeReply<TPath>? optionalReply,
        PathFormat<TPath> format) =>
        OptionalField.Write(writer, optionalReply, (_, reply) =>
        {
            writer.WriteNumber(reply.Bound);
            writer.Write(reply.IsSettled);
            writer.WriteList(reply.Plan, format.Write);
            OptionalField.Write(writer, reply.SharedNodes, SerializedNodes.Write);
            OptionalField.Write(writer, reply.Snapshot, SerializedNodes.Write);
        });
}
