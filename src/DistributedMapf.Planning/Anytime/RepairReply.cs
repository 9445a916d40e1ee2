using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Anytime;

/// <summary>A worker's answer to a <see cref="RepairRequest"/>.</summary>
/// <param name="NeighbourhoodsTried">How many sets of agents the worker has replanned during the lease.</param>
/// <param name="Repairs">Those that made its copy cheaper, in order. Each is taken or refused as a whole.</param>
internal sealed record RepairReply(int NeighbourhoodsTried, IReadOnlyList<AgentPath[]> Repairs)
{
    public static RepairReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(NeighbourhoodsTried: reader.ReadInt(), Repairs: reader.ReadList(AgentPathLists.Read));
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber(NeighbourhoodsTried);
        writer.WriteList(Repairs, AgentPathLists.Write);
    });
}
