using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// A* over the joint positions of a few agents, with partial expansion (Goldenberg et al., 2014): a state yields only
/// the successors whose estimate is due, and is queued again for the rest. Time is no part of a state, so unlike the
/// constraint tree it ends on a group that has no plan. An agent on its goal may retire, after which it costs nothing
/// and never moves (or is gone); a retired agent's position is stored as its complement.
/// </summary>
internal sealed class JointSearch
{
    public const int MostAgents = 10;

    private readonly Problem problem;
    private readonly int[] goals;
    private readonly ushort[][] distances;
    private readonly long mostBytes;
    private readonly MonotoneQueue open = new();
    private readonly int[] from;
    private readonly int[] to;
    private JointStates? states;
    private long credit;
    private int current;
    private int due;
    private int nextDue;

    public JointSearch(Problem problem, DistanceTables tables, int[] members, long mostBytes)
    {
        (this.problem, this.mostBytes) = (problem, mostBytes);
        goals = Array.ConvertAll(members, agent => problem.Goals[agent]);
        distances = Array.ConvertAll(members, agent => tables[agent]);
        from = new int[members.Length];
        to = Array.ConvertAll(members, agent => problem.Starts[agent]);
        states = new(members.Length);
        open.Clear();
        open.Push(Estimate(to), states.Improve(to, cost: 0, parent: -1));
    }

    /// <summary>Whether it has found an optimal plan or shown that there is none. It never does once it has outgrown its memory.</summary>
    public bool IsFinished { get; private set; }

    public int[][]? Solution { get; private set; }

    public long Bytes => states?.Bytes ?? 0;

    /// <summary>Goes on for about that many moves of single agents.</summary>
    public void Advance(long moves)
    {
        for (credit += moves; credit > 0 && states is not null && !IsFinished; credit--)
        {
            if (states.Bytes > mostBytes)
                states = null;
            else if (open.TryPop(out current))
                Expand(states);
            else
                IsFinished = true;
        }
    }

    private void Expand(JointStates known)
    {
        known.Positions(current).CopyTo(from);
        var estimate = Estimate(from);
        if (estimate == 0)
        {
            (Solution, IsFinished) = (known.PathsTo(current), true);
            return;
        }

        (due, nextDue) = ((int)(open.Key - known.Cost(current) - estimate), int.MaxValue);
        Move(known, 0, rise: 0, known.Cost(current));
        if (nextDue != int.MaxValue)
            open.Push(open.Key - due + nextDue, current);
    }

    /// <summary>Tries each move of one agent after another; <paramref name="rise"/> is how much those so far add to the estimated total.</summary>
    private void Move(JointStates known, int agent, int rise, int cost)
    {
        credit--;
        if (rise > due)
        {
            nextDue = Math.Min(nextDue, rise);
            return;
        }

        if (agent == from.Length)
        {
            if (rise == due && !HasForbiddenRing() && known.Improve(to, cost, current) is >= 0 and var state)
                open.Push(open.Key, state);
            return;
        }

        var here = from[agent];
        if (here < 0 || here == goals[agent])
        {
            if (Takes(agent, ~goals[agent]))
                Move(known, agent + 1, rise, cost);
            if (here < 0 || problem.Rules.AtGoal == AtGoal.Vanish)
                return;
        }

        if (Takes(agent, here))
            Move(known, agent + 1, rise + 1, cost + 1);
        var table = distances[agent];
        foreach (var next in problem.Map.Successors[here])
        {
            if (table[next] != DistanceTables.Unreachable && Takes(agent, next))
                Move(known, agent + 1, rise + 1 + table[next] - table[here], cost + 1);
        }
    }

    /// <summary>Gives an agent its next position, unless that collides or swaps with an agent before it.</summary>
    private bool Takes(int agent, int position)
    {
        var vertex = Occupied(position);
        for (var other = 0; other < agent && vertex >= 0; other++)
        {
            if (Occupied(to[other]) == vertex || (to[other] == from[agent] && from[other] == position))
                return false;
        }

        to[agent] = position;
        return true;
    }

    private int Occupied(int position) => position < 0 && problem.Rules.AtGoal == AtGoal.Stay ? ~position : position;

    private bool HasForbiddenRing()
    {
        for (var first = 0; first < from.Length && problem.Rules.Rotations == Rotations.Forbid; first++)
        {
            for (var agent = first; agent >= 0 && to[agent] >= 0 && to[agent] != from[agent];)
            {
                agent = Array.IndexOf(from, to[agent]);
                if (agent == first)
                    return true;
            }
        }

        return false;
    }

    private int Estimate(int[] positions)
    {
        var total = 0;
        for (var agent = 0; agent < positions.Length; agent++)
            total += positions[agent] < 0 ? 0 : distances[agent][positions[agent]];
        return total;
    }
}
