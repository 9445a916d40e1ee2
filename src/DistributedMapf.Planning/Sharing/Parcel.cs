using DistributedMapf.Work;

namespace DistributedMapf.Planning.Sharing;

/// <summary>Open nodes on their way between workers, or kept against a worker's loss. Only workers look inside.</summary>
/// <param name="Bound">The least bound of the nodes.</param>
/// <param name="Nodes">As the search packs them.</param>
internal sealed record Parcel(long Bound, byte[] Nodes)
{
    public static Parcel Read(BinaryReader reader) => new(reader.ReadLong(), reader.ReadBlob());

    public static void Write(BinaryWriter writer, Parcel parcel)
    {
        writer.WriteNumber(parcel.Bound);
        writer.WriteBlob(parcel.Nodes);
    }
}
