using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// The state of independence detection in discrete time: the agents in groups, with a path for each.
/// Invariant: no plan for a group alone costs less than its paths here. So their total is a lower bound, and they are
/// an optimal plan as soon as they have no conflict.
/// </summary>
/// <param name="Groups">Which agents are solved together.</param>
/// <param name="Paths">For each agent, its vertex at each step; empty until it is first planned.</param>
internal sealed record Partition(AgentGroups Groups, int[][] Paths) : IGroupPaths<int[]>
{
    public static PathFormat<int[]> Format { get; } = new(
        Never: long.MaxValue,
        CostOf: static path => path.Length - 1,
        Read: Wire.ReadInts,
        Write: static (writer, path) => writer.WriteInts(path));

    public long Cost
    {
        get
        {
            var cost = 0L;
            foreach (var path in Paths)
                cost += Math.Max(0, path.Length - 1);
            return cost;
        }
    }

    /// <summary>Each agent alone, with its shortest path where that is known.</summary>
    public static Partition Of(IReadOnlyList<int[]?> shortestPaths)
    {
        var paths = new int[shortestPaths.Count][];
        for (var agent = 0; agent < paths.Length; agent++)
            paths[agent] = shortestPaths[agent] ?? [];
        return new(AgentGroups.EachAlone(paths.Length), paths);
    }

    public static Partition Read(BinaryReader reader) => new(AgentGroups.Read(reader), reader.ReadList(Format.Read));

    public static void Write(BinaryWriter writer, Partition partition)
    {
        AgentGroups.Write(writer, partition.Groups);
        writer.WriteList(partition.Paths, Format.Write);
    }

    public long CostOf(int[] members)
    {
        var cost = 0L;
        foreach (var agent in members)
            cost += Paths[agent].Length - 1;
        return cost;
    }

    public void Adopt(int[] members, int[][] paths)
    {
        for (var index = 0; index < members.Length; index++)
            Paths[members[index]] = paths[index];
    }
}
