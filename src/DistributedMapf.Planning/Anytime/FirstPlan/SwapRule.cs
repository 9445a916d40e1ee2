using System.Runtime.CompilerServices;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Spots two agents that must exchange their order in a corridor, where pushing alone would shuttle them to and fro
/// (Okumura, "Improving LaCAM for scalable eventually optimal multi-agent pathfinding", 2023). It only guides the
/// search, so a wrong answer costs time and never makes a collision.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="guide">Each agent's way to its goal.</param>
/// <param name="occupants">Who stands at each vertex, or <see cref="Pibt.Nobody"/>.</param>
internal sealed class SwapRule(Problem problem, MoveGuide guide, int[] occupants)
{
    /// <summary>
    /// The agent with which this one should back out of a corridor, rather than go to the vertex that it wants; or
    /// <see cref="Pibt.Nobody"/>.
    /// </summary>
    /// <param name="agent">The agent that is to move.</param>
    /// <param name="here">Its position.</param>
    /// <param name="wanted">Its best next position.</param>
    /// <param name="canPull">Whether an agent stands there that has yet to choose its move.</param>
    public int Partner(int agent, int here, int wanted, bool canPull)
    {
        if (wanted == here)
            return Pibt.Nobody;
        if (canPull && MustPass(agent, occupants[wanted], here, wanted) && HasRoomBehind(wanted, here))
            return occupants[wanted];
        foreach (var neighbour in problem.Map.Neighbours[here])
        {
            var behind = occupants[neighbour];
            if (neighbour == wanted || behind == Pibt.Nobody)
                continue;
            if (MustPass(behind, agent, here, wanted) && HasRoomBehind(wanted, here))
                return behind;
        }

        return Pibt.Nobody;
    }

    /// <summary>Whether pushing the other agent on reaches no junction, and leaves it wanting to come back.</summary>
    private bool MustPass(int pusher, int pushed, int back, int front)
    {
        while (guide.Wants(pusher, back, front))
        {
            var exits = CountExits(back, front, out var onward);
            if (exits > 1)
                return false;
            if (exits == 0)
                break;
            back = front;
            front = onward;
        }

        if (!guide.Wants(pushed, front, back))
            return false;
        return back == problem.Goals[pusher] || guide.Wants(pusher, back, front);
    }

    /// <summary>Whether backing out from the first vertex through the second leads to a junction.</summary>
    private bool HasRoomBehind(int from, int through)
    {
        var start = from;
        for (var steps = 0; through != start && steps < occupants.Length; steps++)
        {
            var exits = CountExits(from, through, out var onward);
            if (exits != 1)
                return exits > 1;
            from = through;
            through = onward;
        }

        return false;
    }

    /// <summary>Counts the ways on from a vertex other than the way back, and gives one of them.</summary>
    private int CountExits(int back, int vertex, out int onward)
    {
        var exits = 0;
        onward = back;
        foreach (var neighbour in problem.Map.Neighbours[vertex])
        {
            if (neighbour == back || IsDeadEndWithParkedAgent(neighbour))
                continue;
            exits++;
            onward = neighbour;
        }

        return exits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDeadEndWithParkedAgent(int vertex) =>
        problem.Map.Neighbours[vertex].Length == 1
        && occupants[vertex] != Pibt.Nobody
        && problem.Goals[occupants[vertex]] == vertex;
}
