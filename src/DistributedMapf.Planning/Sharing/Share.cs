using DistributedMapf.Work;

namespace DistributedMapf.Planning.Sharing;

/// <summary>A worker's part of a tree in its next lease.</summary>
/// <param name="IsNew">Whether this is its first for the tree.</param>
/// <param name="Ceiling">The cost of the best plan so far.</param>
/// <param name="Parcels">Nodes to take on.</param>
/// <param name="ShareBelow">Hand back a share of the nodes whose bounds are below this, for a worker that has none as good.</param>
/// <param name="RunsJoint">Whether it is the one that runs the joint search.</param>
/// <param name="WantsSnapshot">Whether it should report all that it holds.</param>
internal sealed record Share(bool IsNew, long Ceiling, Parcel[] Parcels, long ShareBelow, bool RunsJoint, bool WantsSnapshot)
{
    public static Share? Read(BinaryReader reader) =>
        reader.ReadBoolean() ? new(reader.ReadBoolean(), reader.ReadLong(), reader.ReadList(Parcel.Read), reader.ReadLong(), reader.ReadBoolean(), reader.ReadBoolean()) : null;

    public static void Write(BinaryWriter writer, Share? share)
    {
        writer.Write(share is not null);
        if (share is null)
            return;
        writer.Write(share.IsNew);
        writer.WriteNumber(share.Ceiling);
        writer.WriteList(share.Parcels, Parcel.Write);
        writer.WriteNumber(share.ShareBelow);
        writer.Write(share.RunsJoint);
        writer.Write(share.WantsSnapshot);
    }
}
