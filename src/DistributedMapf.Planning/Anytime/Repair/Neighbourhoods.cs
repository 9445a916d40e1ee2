using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>Chooses agents to replan together: a delayed one and those in its way (Li et al., "Anytime multi-agent path finding via large neighborhood search", 2021).</summary>
internal sealed class Neighbourhoods(Problem problem, Slopes slopes, Timetable timetable, SeededRandom random)
{
    private const int MostWalks = 10;
    private const int Contestants = 4;

    private readonly List<int> chosen = [];
    private int size;

    public int Delay(int agent) => timetable.Paths[agent].Length - 1 - slopes[agent].AtStart;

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

    /// <summary>The most delayed of a few drawn by lot.</summary>
    private int Delayed()
    {
        var best = random.Next(timetable.Paths.Length);
        for (var left = random.Next(Contestants); left > 0 || (Delay(best) == 0 && left > -timetable.Paths.Length); left--)
        {
            var rival = random.Next(timetable.Paths.Length);
            best = Delay(rival) > Delay(best) ? rival : best;
        }

        return best;
    }

    /// <summary>Those who cross the agent's goal after it could have parked there, the latest first.</summary>
    private void AddLateVisitors(int agent)
    {
        var stays = timetable.At(problem.Goals[agent]);
        for (var index = stays.Length - 1; index >= 0 && stays[index].Last >= slopes[agent].AtStart && chosen.Count <= size / 2; index--)
            Add(stays[index].Agent);
    }

    /// <summary>Walks at random from a point of the agent's path along ways that would be quicker, and takes whoever it meets.</summary>
    private void Walk(int agent)
    {
        var (path, slope) = (timetable.Paths[agent], slopes[agent]);

        // From the start of the path to the last step at which the agent could still arrive sooner.
        var last = path.Length - 2;
        while (last >= 0 && slope.Rise(path[last], path[last + 1]) < 0)
            last--;
        if (last < 0)
            return;
        var time = random.Next(last + 1);
        for (var vertex = path[time]; chosen.Count < size && vertex != path[^1]; time++)
        {
            var (next, options) = (vertex, 0);
            foreach (var successor in problem.Map.Successors[vertex])
            {
                if (slope.Rise(vertex, successor) < 0 && random.Next(++options) == 0)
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
