using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Priority inheritance with backtracking (Okumura et al., 2022): makes one collision-free step for all agents.
/// Each in turn takes the free neighbour nearest its goal, and first pushes away whoever stands there. Among equally
/// near places it takes the one least in its neighbours' way (the hindrance of Okumura and Nagai, 2025).
/// </summary>
internal sealed class Pibt
{
    /// <summary>The position of an agent that has vanished.</summary>
    public const int Gone = -1;

    private const int Nobody = -1;
    private const int Undecided = -2;

    /// <summary>A longer chain of pushes fails rather than overflow the stack.</summary>
    private const int LongestPush = 1000;

    // In the units of a toll.
    private const int Hindrance = 2;
    private const int Unparking = 3;

    private readonly Problem problem;
    private readonly Compass compass;
    private readonly SeededRandom random;
    private readonly SwapRule swaps;
    private readonly int[] holderNow;
    private readonly int[] holderNext;
    private int[] now = [];
    private int[] next = [];

    public Pibt(Problem problem, Compass compass, SeededRandom random)
    {
        (this.problem, this.compass, this.random) = (problem, compass, random);
        holderNow = new int[problem.Map.PlaceCount];
        Array.Fill(holderNow, Nobody);
        holderNext = (int[])holderNow.Clone();
        swaps = new(problem, compass, holderNow);
    }

    public bool KeepsGoalInReach(int agent, int from, int to) => from == to || compass.Regret(agent, from, to) < Compass.Forbidden;

    /// <summary>Whether ties go by what a move costs others, which can send agents round in circles, or by lot alone.</summary>
    public bool IsConsiderate { get; set; } = true;

    /// <summary>Whether the agent is off the map at the next step.</summary>
    public bool Leaves(int agent, int position) => position == Gone || (problem.Rules.AtGoal == AtGoal.Vanish && position == problem.Goals[agent]);

    /// <summary>The positions at the next step, or null if none were found that obey the pins.</summary>
    /// <param name="positions">The positions now.</param>
    /// <param name="order">The agents that stay on the map, the most urgent first.</param>
    /// <param name="pins">Next positions that are fixed in advance.</param>
    public int[]? Step(int[] positions, int[] order, Pin? pins)
    {
        (now, next) = (positions, new int[positions.Length]);
        Array.Fill(next, Gone);
        foreach (var agent in order)
            (holderNow[now[agent]], next[agent]) = (agent, Undecided);

        var found = true;
        for (var pin = pins; pin is not null && found; pin = pin.Previous)
            found = TryTake(pin.Agent, pin.Vertex);
        for (var index = 0; index < order.Length && found; index++)
            found = next[order[index]] != Undecided || Move(order[index], depth: 0);

        foreach (var agent in order)
        {
            holderNow[now[agent]] = Nobody;
            if (next[agent] >= 0)
                holderNext[next[agent]] = Nobody;
        }

        return found ? next : null;
    }

    private bool Move(int agent, int depth)
    {
        var here = now[agent];
        var successors = problem.Map.Successors[here];
        var choices = successors.Length < 16 ? stackalloc long[successors.Length + 1] : new long[successors.Length + 1];
        choices = Rank(agent, successors, choices);

        // Two agents that must pass in a corridor both back out of it: this one leads, and pulls the other after it.
        var partner = swaps.Partner(agent, here, (int)choices[0], canPull: holderNow[(int)choices[0]] is not Nobody and var ahead && next[ahead] == Undecided);
        if (partner != Nobody)
            choices.Reverse();

        for (var index = 0; index < choices.Length && depth < LongestPush; index++)
        {
            var vertex = (int)choices[index];
            if (!TryTake(agent, vertex))
                continue;
            if (holderNow[vertex] is not Nobody and var pushed && next[pushed] == Undecided && !Move(pushed, depth + 1))
                continue;
            if (index == 0 && partner != Nobody && next[partner] == Undecided && problem.Map.Successors[now[partner]].Contains(here) && KeepsGoalInReach(partner, now[partner], here))
                TryTake(partner, here);
            return true;
        }

        (next[agent], holderNext[here]) = (here, agent);
        return false;
    }

    /// <summary>The agent's moves, the best first, each with its vertex in the low half.</summary>
    private Span<long> Rank(int agent, ReadOnlySpan<int> successors, Span<long> choices)
    {
        var (here, count, hasWay) = (now[agent], 0, now[agent] == problem.Goals[agent]);
        for (var index = 0; index <= successors.Length; index++)
        {
            var vertex = index < successors.Length ? successors[index] : here;
            var regret = vertex != here ? compass.Regret(agent, here, vertex) : here == problem.Goals[agent] ? 0 : Tolls.Free;
            if (regret == Compass.Forbidden)
                continue;
            hasWay |= regret <= 0;
            if (vertex != here && IsConsiderate)
                regret += Nuisance(here, vertex, successors);
            var choice = ((((long)regret << 10) + random.Next(1 << 10)) << 32) | (uint)vertex;
            var slot = count++;
            for (; slot > 0 && choices[slot - 1] > choice; slot--)
                choices[slot] = choices[slot - 1];
            choices[slot] = choice;
        }

        // It has been pushed out to where its slope is level.
        if (!hasWay)
            compass.DropTolls(agent);
        return choices[..count];
    }

    /// <summary>What a move costs others: the neighbours whose way it leads along, and the agent that it would push off its goal.</summary>
    private int Nuisance(int here, int vertex, ReadOnlySpan<int> neighbours)
    {
        var nuisance = holderNow[vertex] is not Nobody and var pushed && next[pushed] == Undecided && problem.Goals[pushed] == vertex ? Unparking : 0;
        foreach (var neighbour in neighbours)
        {
            if (holderNow[neighbour] is not Nobody and var other && neighbour != vertex && compass.Wants(other, here, vertex))
                nuisance += Hindrance;
        }

        return Math.Min(nuisance, Tolls.Free - 1);
    }

    private bool TryTake(int agent, int vertex)
    {
        if (holderNext[vertex] != Nobody || (vertex != now[agent] && ClosesCycle(agent, vertex)))
            return false;
        (next[agent], holderNext[vertex]) = (vertex, agent);
        return true;
    }

    /// <summary>Whether the move completes a swap or, where those are forbidden, a ring.</summary>
    private bool ClosesCycle(int agent, int vertex)
    {
        for (var ahead = holderNow[vertex]; ahead != Nobody && next[ahead] >= 0; ahead = holderNow[next[ahead]])
        {
            if (next[ahead] == now[agent])
                return true;
            if (problem.Rules.Rotations == Rotations.Allow || next[ahead] == now[ahead])
                return false;
        }

        return false;
    }
}

/// <summary>An agent's next position, fixed in advance, in a list with those fixed before it.</summary>
internal sealed record Pin(int Agent, int Vertex, Pin? Previous, int Count);
