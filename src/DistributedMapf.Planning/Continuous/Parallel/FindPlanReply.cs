using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>What came of <see cref="ContinuousRequestKind.FindPlan"/>.</summary>
internal sealed record FindPlanReply
{
    /// <summary>No plan costs less.</summary>
    public long LowerBound { get; init; }

    /// <summary>A new plan, a path for each agent; empty if none was found.</summary>
    public TimedPath[] Plan { get; init; } = [];

    /// <summary>An agent that cannot reach its goal.</summary>
    public int? UnreachableAgent { get; init; }

    /// <summary>Whether the search has shown that there is no plan.</summary>
    public bool IsUnsolvable { get; init; }

    public static FindPlanReply Read(BinaryReader reader) => new()
    {
        LowerBound = reader.ReadLong(),
        Plan = reader.ReadList(TimedPath.Read),
        UnreachableAgent = reader.ReadBoolean() ? reader.ReadInt() : null,
        IsUnsolvable = reader.ReadBoolean(),
    };

    public static void Write(BinaryWriter writer, FindPlanReply reply)
    {
        writer.WriteNumber(reply.LowerBound);
        writer.WriteList(reply.Plan, TimedPath.Write);
        writer.Write(reply.UnreachableAgent is not null);
        if (reply.UnreachableAgent is { } agent)
            writer.WriteNumber(agent);
        writer.Write(reply.IsUnsolvable);
    }
}
