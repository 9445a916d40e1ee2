using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>What came of <see cref="ContinuousRequestKind.ImprovePlan"/>.</summary>
/// <param name="Changes">New paths for the best plan.</param>
/// <param name="IsStalled">Whether improvement has long found nothing.</param>
internal sealed record ImprovePlanReply(PathChange[] Changes, bool IsStalled)
{
    public static ImprovePlanReply Read(BinaryReader reader) =>
        new(reader.ReadList(PathChange.Read), reader.ReadBoolean());

    public static void Write(BinaryWriter writer, ImprovePlanReply reply)
    {
        writer.WriteList(reply.Changes, PathChange.Write);
        writer.Write(reply.IsStalled);
    }
}
