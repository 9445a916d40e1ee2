using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Independence;

internal enum DivisionStatus
{
    /// <summary>Groups may still conflict, and independence detection can go on.</summary>
    Unfinished,

    /// <summary>No two groups conflict, so their paths are an optimal plan.</summary>
    Finished,

    /// <summary>A group was not quickly solved, and is for all workers to search.</summary>
    HardGroup,

    /// <summary>An agent cannot reach its goal.</summary>
    Unreachable,

    /// <summary>A group has no plan.</summary>
    Unsolvable,
}

/// <summary>Where a lease of independence detection has ended.</summary>
internal sealed record DivisionResult(DivisionStatus Status)
{
    public static DivisionResult Unfinished { get; } = new(DivisionStatus.Unfinished);

    public static DivisionResult Finished { get; } = new(DivisionStatus.Finished);

    /// <summary>The members of the group that is hard or unsolvable.</summary>
    public int[] Group { get; private init; } = [];

    /// <summary>The root of a hard group's tree.</summary>
    public SerializedNodes? Root { get; private init; }

    public int UnreachableAgent { get; private init; }

    public bool ProvesNoPlan => Status is DivisionStatus.Unreachable or DivisionStatus.Unsolvable;

    public static DivisionResult HardGroup(int[] members, SerializedNodes root) =>
        new(DivisionStatus.HardGroup) { Group = members, Root = root };

    public static DivisionResult Unreachable(int agent) => new(DivisionStatus.Unreachable) { UnreachableAgent = agent };

    public static DivisionResult Unsolvable(int[] members) => new(DivisionStatus.Unsolvable) { Group = members };

    public static DivisionResult Read(BinaryReader reader) => new((DivisionStatus)reader.ReadInt())
    {
        Group = reader.ReadInts(),
        Root = OptionalField.Read(reader, SerializedNodes.Read),
        UnreachableAgent = reader.ReadInt(),
    };

    public static void Write(BinaryWriter writer, DivisionResult result)
    {
        writer.WriteNumber((int)result.Status);
        writer.WriteInts(result.Group);
        OptionalField.Write(writer, result.Root, SerializedNodes.Write);
        writer.WriteNumber(result.UnreachableAgent);
    }
}
