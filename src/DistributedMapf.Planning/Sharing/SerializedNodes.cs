using DistributedMapf.Work;

namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// Open nodes on their way between workers, or kept in case a worker is lost. The coordinator reads only their bound.
/// </summary>
/// <param name="Bound">The least bound of the nodes.</param>
/// <param name="Bytes">The nodes, as their search encodes them.</param>
internal sealed record SerializedNodes(long Bound, byte[] Bytes)
{
    public static SerializedNodes Read(BinaryReader reader) => new(reader.ReadLong(), reader.ReadBlob());

    public static void Write(BinaryWriter writer, SerializedNodes nodes)
    {
        writer.WriteNumber(nodes.Bound);
        writer.WriteBlob(nodes.Bytes);
    }
}
