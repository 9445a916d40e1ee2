using DistributedMapf.Planning.Independence;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>What came of <see cref="ContinuousRequestKind.Divide"/>.</summary>
/// <param name="Result">Where dividing ended.</param>
/// <param name="Groups">The groups as they now are.</param>
/// <param name="Changes">New paths for the groups' plans.</param>
internal sealed record DivideReply(DivisionResult Result, AgentGroups Groups, PathChange[] Changes)
{
    public static DivideReply Read(BinaryReader reader) =>
        new(DivisionResult.Read(reader), AgentGroups.Read(reader), reader.ReadList(PathChange.Read));

    public static void Write(BinaryWriter writer, DivideReply reply)
    {
        DivisionResult.Write(writer, reply.Result);
        AgentGroups.Write(writer, reply.Groups);
        writer.WriteList(reply.Changes, PathChange.Write);
    }
}
