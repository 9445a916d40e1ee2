using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Anytime;

/// <summary>Lists of agents with their paths, as messages and checkpoints hold them.</summary>
internal static class AgentPathLists
{
    /// <summary>The paths of a whole plan, given in the order of the agents.</summary>
    public static AgentPath[] Of(int[][] paths) => [.. paths.Select((path, agent) => new AgentPath(agent, path))];

    public static AgentPath[] Read(BinaryReader reader) =>
        reader.ReadList(static reader => new AgentPath(reader.ReadInt(), reader.ReadInts()));

    public static void Write(BinaryWriter writer, AgentPath[] agentPaths) =>
        writer.WriteList(agentPaths, static (writer, agentPath) =>
        {
            writer.WriteNumber(agentPath.Agent);
            writer.WriteInts(agentPath.Path);
        });
}
