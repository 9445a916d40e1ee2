using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>
/// Chooses agents to replan together: a delayed one and those in its way (Li et al., "Anytime multi-agent path finding
/// via large neighborhood search", 2021).
/// </summary>
internal sealed class Neighbourhoods(
    Problem problem,
    PackedDistanceTables tables,
    Timetable timetable,
    SeededRandom random)
{
    private const int MostWalks = 10;
    private const int MostCandidates = 4;

    private readonly List<int> chosen = [];
    private int size;

    public int Delay(int agent) => timetable.Paths[agent].Length - 1 - tables[agent].AtStart;

    /// <summary>At most that many agents, the delayed one first.</summary>
    public List<int> Choose(int most)
    {
        size = most;
        chosen.Clear();
        chosen.Add(Delayed());
        if (problem.Rules.AtGoal == AtGoal.Stay && random.Next(2) == 0)
            AddLateVisitors(chosen[0]);
        for (var walk = 0; walk < MostWalks && chosen.Count < size; walk++)
            Walk(walk % 2 == 0 ? chosen[0] : chosen[random.Next(chosen.Count)]);
        return chosen;
    }

    /// <summary>
    /// The most delayed of a few agents drawn at random. More are drawn while none of them is delayed.
    /// </summary>
    private int Delayed()
    {
        var agents = timetable.Paths.Length;
        var best = random.Next(agents);
        var leastDraws = random.Next(MostCandidates);
        for (var draw = 0; draw < leastDraws || (Delay(best) == 0 && draw < leastDraws + agents); draw++)
        {
            var rival = random.Next(agents);
            if (Delay(rival) > Delay(best))
                best = rival;
        }

        return best;
    }

    /// <summary>
    /// Adds the agents that cross the agent's goal after it could have parked there, the latest first.
    /// </summary>
    private void AddLateVisitors(int agent)
    {
        var stays = timetable.At(problem.Goals[agent]);
        for (var index = stays.Length - 1; index >= 0 && chosen.Count <= size / 2; index--)
        {
            if (stays[index].Last < tables[agent].AtStart)
                break;
            Add(stays[index].Agent);
        }
    }

    /// <summary>
    /// Walks at random from a point of the agent's path along ways that would be quicker, and takes whoever it meets.
    /// </summary>
    private void Walk(int agent)
    {
        var path = timetable.Paths[agent];
        var table = tables[agent];

        // The walk starts no later than the last step that takes the agent no nearer to its goal.
        var last = path.Length - 2;
        while (last >= 0 && table.Rise(path[last], path[last + 1]) < 0)
            last--;
        if (last < 0)
            return;
        var time = random.Next(last + 1);
        for (var vertex = path[time]; chosen.Count < size && vertex != path[^1]; time++)
        {
            var next = vertex;
            var options = 0;
            foreach (var successor in problem.Map.Successors[vertex])
            {
                if (table.Rise(vertex, successor) >= 0)
                    continue;
                options++;
                if (random.Next(options) == 0)
                    next = successor;
            }

            Add(timetable.InTheWay(vertex, next, time + 1));
            vertex = next;
        }
    }

    private void Add(int agent)
    {
        if (agent >= 0 && chosen.Count < size && !chosen.Contains(agent))
            chosen.Add(agent);
    }
}
