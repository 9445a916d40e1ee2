using DistributedMapf.Work;

namespace DistributedMapf.Planning.Independence;

/// <summary>Divides the agents into groups, which are only ever merged. A group has the number of one member.</summary>
/// <param name="groupOf">For each agent, the number of its group.</param>
internal sealed class AgentGroups(int[] groupOf)
{
    private readonly int[] groupOf = groupOf;

    public int AgentCount => groupOf.Length;

    public static AgentGroups EachAlone(int agentCount)
    {
        var groupOf = new int[agentCount];
        for (var agent = 0; agent < agentCount; agent++)
            groupOf[agent] = agent;
        return new(groupOf);
    }

    public static AgentGroups Read(BinaryReader reader) => new(reader.ReadInts());

    public static void Write(BinaryWriter writer, AgentGroups groups) => writer.WriteInts(groups.groupOf);

    public int GroupOf(int agent) => groupOf[agent];

    public bool AreTogether(int one, int other) => groupOf[one] == groupOf[other];

    /// <summary>The agents of a group, in rising order.</summary>
    public int[] Members(int group)
    {
        List<int> members = [];
        for (var agent = 0; agent < groupOf.Length; agent++)
        {
            if (groupOf[agent] == group)
                members.Add(agent);
        }

        return [.. members];
    }

    /// <summary>Makes one group of the groups that these agents are in, and gives its members.</summary>
    public int[] Merge(ReadOnlySpan<int> agents)
    {
        var merged = groupOf[agents[0]];
        var joins = new bool[groupOf.Length];
        foreach (var agent in agents)
            joins[groupOf[agent]] = true;
        foreach (ref var group in groupOf.AsSpan())
        {
            if (joins[group])
                group = merged;
        }

        return Members(merged);
    }

    /// <summary>Makes one group of all agents, and gives its members.</summary>
    public int[] MergeAll()
    {
        Array.Fill(groupOf, 0);
        return Members(0);
    }

    /// <summary>
    /// Among the conflicts between different groups, the one whose two groups have the fewest agents; null if there
    /// is none. Ties go to the lowest agents, so the order of the list does not matter.
    /// </summary>
    public AgentPair? SmallestConflict(List<AgentPair> conflicts)
    {
        var sizes = new int[groupOf.Length];
        foreach (var group in groupOf)
            sizes[group]++;

        AgentPair? smallest = null;
        var leastRank = (Size: int.MaxValue, First: 0, Second: 0);
        foreach (var (first, second) in conflicts)
        {
            var rank = (sizes[groupOf[first]] + sizes[groupOf[second]], first, second);
            if (AreTogether(first, second) || rank.CompareTo(leastRank) >= 0)
                continue;
            smallest = new(first, second);
            leastRank = rank;
        }

        return smallest;
    }
}
