using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

internal enum Chore
{
    /// <summary>Look for a first plan with the greedy search.</summary>
    Find,

    /// <summary>Make the best plan cheaper.</summary>
    Improve,

    /// <summary>Go on with independence detection, solving the easy groups on the way.</summary>
    Divide,

    /// <summary>Search the tree of a hard group.</summary>
    Search,
}

/// <summary>A new trip for an agent.</summary>
internal sealed record Change(int Agent, Trip Trip)
{
    public static Change Read(BinaryReader reader) => new(reader.ReadInt(), Trip.Read(reader));

    public static void Write(BinaryWriter writer, Change change)
    {
        writer.WriteNumber(change.Agent);
        Trip.Write(writer, change.Trip);
    }
}

/// <summary>A lease of the continuous search.</summary>
internal sealed record Order(Chore Chore)
{
    /// <summary>What the worker has not been told yet: of the best plan if it is to improve, and otherwise of the groups' plans.</summary>
    public Change[] Changes { get; init; } = [];

    /// <summary>Picks the worker's random numbers.</summary>
    public int Stream { get; init; }

    /// <summary>To divide: each agent's group. To search: the members of a tree that is new to the worker; empty to go on.</summary>
    public int[] Agents { get; init; } = [];

    /// <summary>The cost of the hard group's best plan so far.</summary>
    public long Ceiling { get; init; } = Ticks.Never;

    /// <summary>Nodes to take on.</summary>
    public Parcel[] Parcels { get; init; } = [];

    /// <summary>Hand back a share of the nodes whose bounds are below this, for a worker that has none as good.</summary>
    public long ShareBelow { get; init; }

    public bool RunsJoint { get; init; }

    public bool WantsSnapshot { get; init; }

    public static Order Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((Chore)reader.ReadInt())
        {
            Changes = reader.ReadList(Change.Read),
            Stream = reader.ReadInt(),
            Agents = reader.ReadInts(),
            Ceiling = reader.ReadLong(),
            Parcels = reader.ReadList(Parcel.Read),
            ShareBelow = reader.ReadLong(),
            RunsJoint = reader.ReadBoolean(),
            WantsSnapshot = reader.ReadBoolean(),
        };
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Chore);
        writer.WriteList(Changes, Change.Write);
        writer.WriteNumber(Stream);
        writer.WriteInts(Agents);
        writer.WriteNumber(Ceiling);
        writer.WriteList(Parcels, Parcel.Write);
        writer.WriteNumber(ShareBelow);
        writer.Write(RunsJoint);
        writer.Write(WantsSnapshot);
    });
}
