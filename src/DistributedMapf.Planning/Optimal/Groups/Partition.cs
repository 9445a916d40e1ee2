using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// The agents in groups, with a path for each. Invariant: no plan for a group alone costs less than its paths here,
/// so their total is a lower bound, and they are an optimal plan as soon as they have no conflict.
/// </summary>
/// <param name="GroupOf">For each agent, the number of its group.</param>
/// <param name="Paths">For each agent, its path; empty until it is first planned.</param>
internal sealed record Partition(int[] GroupOf, int[][] Paths)
{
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
        var partition = new Partition(new int[shortestPaths.Count], new int[shortestPaths.Count][]);
        for (var agent = 0; agent < shortestPaths.Count; agent++)
            (partition.GroupOf[agent], partition.Paths[agent]) = (agent, shortestPaths[agent] ?? []);
        return partition;
    }

    public static Partition Read(BinaryReader reader) => new(reader.ReadInts(), reader.ReadList(Wire.ReadInts));

    public int[] Members(int group)
    {
        List<int> members = [];
        for (var agent = 0; agent < GroupOf.Length; agent++)
        {
            if (GroupOf[agent] == group)
                members.Add(agent);
        }

        return [.. members];
    }

    public long CostOf(int[] members)
    {
        var cost = 0L;
        foreach (var agent in members)
            cost += Paths[agent].Length - 1;
        return cost;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteInts(GroupOf);
        writer.WriteList(Paths, static (writer, path) => writer.WriteInts(path));
    }
}
