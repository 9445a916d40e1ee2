using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A worker's answer to a <see cref="ContinuousRequest"/>. It has the one part that belongs to the request's kind, or
/// none if the memory ran out.
/// </summary>
internal sealed record ContinuousReply
{
    public FindPlanReply? Found { get; init; }

    public ImprovePlanReply? Improved { get; init; }

    public DivideReply? Divided { get; init; }

    public TreeReply<Trip>? Tree { get; init; }

    /// <summary>Whether the memory limit has run out, which cuts the lease short and loses its work.</summary>
    public bool IsOutOfMemory { get; init; }

    /// <summary>What was counted during this lease, by <see cref="Counter"/>.</summary>
    public long[] Counts { get; init; } = [];

    /// <summary>How long the lease took.</summary>
    public TimeSpan Elapsed { get; init; }

    public static ContinuousReply Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new()
        {
            Found = OptionalField.Read(reader, FindPlanReply.Read),
            Improved = OptionalField.Read(reader, ImprovePlanReply.Read),
            Divided = OptionalField.Read(reader, DivideReply.Read),
            Tree = reader.ReadTreeReply(TripTable.Format),
            IsOutOfMemory = reader.ReadBoolean(),
            Counts = reader.ReadList(Wire.ReadLong),
            Elapsed = new(reader.ReadLong()),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        OptionalField.Write(writer, Found, FindPlanReply.Write);
        OptionalField.Write(writer, Improved, ImprovePlanReply.Write);
        OptionalField.Write(writer, Divided, DivideReply.Write);
        writer.WriteTreeReply(Tree, TripTable.Format);
        writer.Write(IsOutOfMemory);
        writer.WriteList(Counts, Wire.WriteNumber);
        writer.WriteNumber(Elapsed.Ticks);
    });
}

/// <summary>What came of <see cref="ContinuousRequestKind.FindPlan"/>.</summary>
internal sealed record FindPlanReply
{
    /// <summary>No plan costs less.</summary>
    public long LowerBound { get; init; }

    /// <summary>A new plan, a trip for each agent; empty if none was found.</summary>
    public Trip[] Plan { get; init; } = [];

    /// <summary>An agent that cannot reach its goal.</summary>
    public int? UnreachableAgent { get; init; }

    /// <summary>Whether the search has shown that there is no plan.</summary>
    public bool IsUnsolvable { get; init; }

    public static FindPlanReply Read(BinaryReader reader) => new()
    {
        LowerBound = reader.ReadLong(),
        Plan = reader.ReadList(Trip.Read),
        UnreachableAgent = reader.ReadBoolean() ? reader.ReadInt() : null,
        IsUnsolvable = reader.ReadBoolean(),
    };

    public static void Write(BinaryWriter writer, FindPlanReply reply)
    {
        writer.WriteNumber(reply.LowerBound);
        writer.WriteList(reply.Plan, Trip.Write);
        writer.Write(reply.UnreachableAgent is not null);
        if (reply.UnreachableAgent is { } agent)
            writer.WriteNumber(agent);
        writer.Write(reply.IsUnsolvable);
    }
}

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

/// <summary>What came of <see cref="ContinuousRequestKind.Divide"/>.</summary>
/// <param name="Result">Where dividing ended.</param>
/// <param name="Groups">The groups as they now are.</param>
/// <param name="Changes">New trips for the groups' plans.</param>
internal sealed record DivideReply(DivisionResult Result, AgentGroups Groups, TripChange[] Changes)
{
    public static DivideReply Read(BinaryReader reader) =>
        new(DivisionResult.Read(reader), AgentGroups.Read(reader), reader.ReadList(TripChange.Read));

    public static void Write(BinaryWriter writer, DivideReply reply)
    {
        DivisionResult.Write(writer, reply.Result);
        AgentGroups.Write(writer, reply.Groups);
        writer.WriteList(reply.Changes, TripChange.Write);
    }
}
