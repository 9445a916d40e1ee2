using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A new path for an agent.</summary>
internal sealed record PathChange(int Agent, TimedPath Path)
{
    /// <summary>Gives each agent the path at the same index. There is no change if there are no paths.</summary>
    public static PathChange[] ForEach(IEnumerable<int> agents, TimedPath[] paths) =>
        [.. agents.Zip(paths, (agent, path) => new PathChange(agent, path))];

    public static PathChange Read(BinaryReader reader) => new(reader.ReadInt(), TimedPath.Read(reader));

    public static void Write(BinaryWriter writer, PathChange change)
    {
        writer.WriteNumber(change.Agent);
        TimedPath.Write(writer, change.Path);
    }
}
