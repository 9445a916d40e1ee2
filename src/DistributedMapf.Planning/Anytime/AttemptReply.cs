using DistributedMapf.Work;

namespace DistributedMapf.Planning.Anytime;

/// <summary>A worker's answer to an <see cref="AttemptRequest"/>.</summary>
/// <param name="Outcome">Where the attempt stands.</param>
/// <param name="LowerBound">The sum of the agents' distances, as far as the worker knows them.</param>
internal sealed record AttemptReply(LeaseOutcome Outcome, long LowerBound)
{
    /// <summary>With <see cref="LeaseOutcome.PlanFound"/>, each agent's path; otherwise empty.</summary>
    public int[][] Paths { get; init; } = [];

    /// <summary>With <see cref="LeaseOutcome.UnreachableGoal"/>, the agent whose goal it is.</summary>
    public int UnreachableAgent { get; init; }

    public static AttemptReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(Outcome: (LeaseOutcome)reader.ReadInt(), LowerBound: reader.ReadLong())
        {
            Paths = reader.ReadList(Wire.ReadInts),
            UnreachableAgent = reader.ReadInt(),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Outcome);
        writer.WriteNumber(LowerBound);
        writer.WriteList(Paths, static (writer, path) => writer.WriteInts(path));
        writer.WriteNumber(UnreachableAgent);
    });
}
