using DistributedMapf.Planning.Optimal;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>A worker's answer to a <see cref="BoundedRequest"/>.</summary>
/// <param name="Outcome">Where its search stands.</param>
/// <param name="LowerBound">No plan costs less.</param>
internal sealed record BoundedReply(LeaseOutcome Outcome, long LowerBound)
{
    /// <summary>With <see cref="LeaseOutcome.PlanFound"/>, each agent's path; otherwise empty.</summary>
    public int[][] Paths { get; init; } = [];

    /// <summary>With <see cref="LeaseOutcome.UnreachableGoal"/>, the agent whose goal it is.</summary>
    public int UnreachableAgent { get; init; }

    /// <summary>What was counted during this lease, by <see cref="Counter"/>.</summary>
    public long[] Counts { get; init; } = [];

    public static BoundedReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(Outcome: (LeaseOutcome)reader.ReadInt(), LowerBound: reader.ReadLong())
        {
            Paths = reader.ReadList(Wire.ReadInts),
            UnreachableAgent = reader.ReadInt(),
            Counts = reader.ReadList(Wire.ReadLong),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Outcome);
        writer.WriteNumber(LowerBound);
        writer.WriteList(Paths, static (writer, path) => writer.WriteInts(path));
        writer.WriteNumber(UnreachableAgent);
        writer.WriteList(Counts, Wire.WriteNumber);
    });
}
