using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Anytime;

/// <summary>A lease of the anytime search.</summary>
/// <param name="Attempt">The attempt at a whole plan to go on with; null to take in the changes and look for repairs.</param>
/// <param name="Ceiling">What a whole plan must cost less than.</param>
/// <param name="Seed">Differs between workers, so that they try different things.</param>
/// <param name="Changes">The paths in which the worker's copy of the plan is out of date.</param>
internal sealed record Order(int? Attempt, long Ceiling, long Seed, Route[] Changes)
{
    public static Order Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(reader.ReadInt() is >= 0 and var attempt ? attempt : null, reader.ReadLong(), reader.ReadLong(), Routes.Read(reader));
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber(Attempt ?? -1);
        writer.WriteNumber(Ceiling);
        writer.WriteNumber(Seed);
        Routes.Write(writer, Changes);
    });
}

/// <summary>A worker's answer to an <see cref="Order"/>.</summary>
/// <param name="Finding">How it went.</param>
/// <param name="Figure">Of an attempt, a lower bound or the agent that cannot reach its goal; otherwise the neighbourhoods tried.</param>
/// <param name="Repairs">Each is taken or refused as a whole. A whole plan is one that holds every agent.</param>
internal sealed record Report(Finding Finding, long Figure, IReadOnlyList<Route[]> Repairs)
{
    public static Report Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new((Finding)reader.ReadInt(), reader.ReadLong(), reader.ReadList(Routes.Read));
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber((int)Finding);
        writer.WriteNumber(Figure);
        writer.WriteList(Repairs, Routes.Write);
    });
}

internal static class Routes
{
    public static Route[] Of(int[][] paths) => [.. paths.Select((path, agent) => new Route(agent, path))];

    public static Route[] Read(BinaryReader reader) => reader.ReadList(static reader => new Route(reader.ReadInt(), reader.ReadInts()));

    public static void Write(BinaryWriter writer, Route[] routes) => writer.WriteList(routes, static (writer, route) =>
    {
        writer.WriteNumber(route.Agent);
        writer.WriteInts(route.Path);
    });
}
