using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>The first two kinds belong to the anytime search, and the others to the optimal search.</summary>
internal enum ContinuousRequestKind
{
    /// <summary>Look for a whole plan below the ceiling.</summary>
    FindPlan,

    /// <summary>Make the best plan cheaper.</summary>
    ImprovePlan,

    /// <summary>Go on with independence detection, solving the easy groups on the way.</summary>
    Divide,

    /// <summary>Search the tree of a hard group.</summary>
    SearchTree,
}

/// <summary>A lease of the continuous search.</summary>
internal sealed record ContinuousRequest(ContinuousRequestKind Kind)
{
    /// <summary>For the anytime search: selects the worker's random numbers.</summary>
    public int RandomStream { get; init; }

    /// <summary>To find a plan: what it must cost less than.</summary>
    public long Ceiling { get; init; }

    /// <summary>To improve the best plan: its paths that the worker has not been sent yet.</summary>
    public PathChange[] BestPlanChanges { get; init; } = [];

    /// <summary>For the optimal search: the groups' paths that the worker has not been sent yet.</summary>
    public PathChange[] GroupPlanChanges { get; init; } = [];

    /// <summary>Set for <see cref="ContinuousRequestKind.Divide"/>, and only then.</summary>
    public AgentGroups? Groups { get; init; }

    /// <summary>Set for <see cref="ContinuousRequestKind.SearchTree"/>, and only then.</summary>
    public TreeRequest? Tree { get; init; }

    public bool IsAnytime => Kind is ContinuousRequestKind.FindPlan or ContinuousRequestKind.ImprovePlan;

    public static ContinuousRequest Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((ContinuousRequestKind)reader.ReadInt())
        {
            RandomStream = reader.ReadInt(),
            Ceiling = reader.ReadLong(),
            BestPlanChanges = reader.ReadList(PathChange.Read),
            GroupPlanChanges = reader.ReadList(PathChange.Read),
            Groups = OptionalField.Read(reader, AgentGroups.Read),
            Tree = OptionalField.Read(reader, TreeRequest.Read),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Kind);
        writer.WriteNumber(RandomStream);
        writer.WriteNumber(Ceiling);
        writer.WriteList(BestPlanChanges, PathChange.Write);
        writer.WriteList(GroupPlanChanges, PathChange.Write);
        OptionalField.Write(writer, Groups, AgentGroups.Write);
        OptionalField.Write(writer, Tree, TreeRequest.Write);
    });
}
