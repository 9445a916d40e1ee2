using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>What came of <see cref="ContinuousRequestKind.ImprovePlan"/>.</summary>
/// <param name="Changes">New trips for the best plan.</param>
/// <param name="IsStalled">Whether improvement has long found nothing.</param>
internal sealed record ImprovePlanReply(TripChange[] Changes, bool IsStalled)
{
    public static ImprovePlanReply Read(BinaryReader reader) =>
        new(reader.ReadList(TripChange.Read), reader.ReadBoolean());

    public static void Write(BinaryWriter writer, ImprovePlanReply reply)
    {
        writer.WriteList(reply.Changes, TripChange.Write);
        writer.Write(reply.IsStalled);
    }
}
