using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Anytime;

/// <summary>Lists of agents with their paths, as messages and checkpoints hold them.</summary>
internal static class RouteLists
{
    /// <summary>The routes of a whole plan, whose paths are in the order of the agents.</summary>
    public static Route[] Of(int[][] paths) => [.. paths.Select((path, agent) => new Route(agent, path))];

    public static Route[] Read(BinaryReader reader) =>
        reader.ReadList(static reader => new Route(reader.ReadInt(), reader.ReadInts()));

    public static void Write(BinaryWriter writer, Route[] routes) => writer.WriteList(routes, static (writer, route) =>
    {
        writer.WriteNumber(route.Agent);
        writer.WriteInts(route.Path);
    });
}
