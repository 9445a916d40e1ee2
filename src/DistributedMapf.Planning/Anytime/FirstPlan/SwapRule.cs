using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Spots two agents that must exchange their order in a corridor, where pushing alone would shuttle them to and fro
/// (Okumura, "Improving LaCAM for scalable eventually optimal multi-agent pathfinding", 2023). It only guides the search.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="compass">Each agent's way to its goal.</param>
/// <param name="holders">Who stands at each vertex, or -1.</param>
internal sealed class SwapRule(Problem problem, Compass compass, int[] holders)
{
    /// <summary>The agent with which this one should back out, rather than go to the vertex that it wants; or -1.</summary>
    public int Partner(int agent, int here, int wanted, bool canPull)
    {
        if (wanted == here)
            return -1;
        if (canPull && holders[wanted] is >= 0 and var ahead && MustPass(agent, ahead, here, wanted) && HasRoomBehind(wanted, here))
            return ahead;
        foreach (var neighbour in problem.Map.Neighbours[here])
        {
            if (neighbour != wanted && holders[neighbour] is >= 0 and var behind && MustPass(behind, agent, here, wanted) && HasRoomBehind(wanted, here))
                return behind;
        }

        return -1;
    }

    /// <summary>Whether pushing the other agent on reaches no junction, and leaves it wanting to come back.</summary>
    private bool MustPass(int pusher, int pushed, int back, int front)
    {
        while (compass.Wants(pusher, back, front))
        {
            var exits = Exits(back, front, out var onward);
            if (exits > 1)
                return false;
            if (exits == 0)
                break;
            (back, front) = (front, onward);
        }

        return compass.Wants(pushed, front, back) && (back == problem.Goals[pusher] || compass.Wants(pusher, back, front));
    }

    /// <summary>Whether backing out from the first vertex through the second leads to a junction.</summary>
    private bool HasRoomBehind(int from, int through)
    {
        for (var (start, steps) = (from, 0); through != start && steps < holders.Length; steps++)
        {
            var exits = Exits(from, through, out var onward);
            if (exits != 1)
                return exits > 1;
            (from, through) = (through, onward);
        }

        return false;
    }

    /// <summary>The ways on from a vertex, not counting the way back or a dead end whose owner is home.</summary>
    private int Exits(int back, int vertex, out int onward)
    {
        var exits = 0;
        onward = back;
        foreach (var neighbour in problem.Map.Neighbours[vertex])
        {
            if (neighbour != back && !(problem.Map.Neighbours[neighbour].Length == 1 && holders[neighbour] >= 0 && problem.Goals[holders[neighbour]] == neighbour))
                (exits, onward) = (exits + 1, neighbour);
        }

        return exits;
    }
}
