using System.Diagnostics;
using System.Runtime.CompilerServices;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Priority inheritance with backtracking (Okumura et al., 2022): makes one collision-free step for all agents.
/// Each in turn takes the free neighbour nearest its goal, and first pushes away whoever stands there. Among equally
/// near places it takes the one least in its neighbours' way (the hindrance of Okumura and Nagai, 2025).
/// Invariant: between steps, both tables of occupants are empty.
/// </summary>
internal sealed class Pibt
{
    /// <summary>The position of an agent that has vanished.</summary>
    public const int Gone = -1;

    /// <summary>The occupant of a free vertex.</summary>
    public const int Nobody = -1;

    /// <summary>The next position of an agent that has yet to choose one.</summary>
    private const int Undecided = -2;

    /// <summary>A longer chain of pushes fails rather than overflow the stack.</summary>
    private const int LongestPush = 1000;
    private const int MostMovesOnStack = 16;

    // What a move adds to its regret for each neighbour whose way it blocks, and for pushing an agent off its goal.
    private const int BlockingCost = 2;
    private const int UnparkingCost = 3;

    private readonly Problem problem;
    private readonly MoveGuide guide;
    private readonly SeededRandom random;
    private readonly SwapRule swaps;

    // The agent on each vertex, before and after the step.
    private readonly int[] occupantNow;
    private readonly int[] occupantNext;

    // Each agent's position, before and after the step.
    private int[] now = [];
    private int[] next = [];

    public Pibt(Problem problem, MoveGuide guide, SeededRandom random)
    {
        this.problem = problem;
        this.guide = guide;
        this.random = random;
        occupantNow = new int[problem.Map.PlaceCount];
        Array.Fill(occupantNow, Nobody);
        occupantNext = (int[])occupantNow.Clone();
        swaps = new(problem, guide, occupantNow);
    }

    /// <summary>
    /// Whether ties between moves are broken by how much they hinder others, rather than by chance alone. That is
    /// usually better, but can send agents round in circles.
    /// </summary>
    public bool AvoidsHindering { get; set; } = true;

    public bool KeepsGoalInReach(int agent, int from, int to) =>
        from == to || guide.Regret(agent, from, to) < MoveGuide.Forbidden;

    /// <summary>Whether the agent is off the map at the next step.</summary>
    public bool Leaves(int agent, int position) =>
        position == Gone || (problem.Rules.AtGoal == AtGoal.Vanish && position == problem.Goals[agent]);

    /// <summary>The positions at the next step, or null if none were found that include the fixed moves.</summary>
    /// <param name="positions">The positions now.</param>
    /// <param name="order">The agents that stay on the map, the most urgent first.</param>
    /// <param name="fixedMoves">Next positions that are fixed in advance.</param>
    public int[]? Step(int[] positions, int[] order, FixedMove? fixedMoves)
    {
        now = positions;
        next = new int[positions.Length];
        Array.Fill(next, Gone);
        foreach (var agent in order)
        {
            Debug.Assert(occupantNow[now[agent]] == Nobody, "No two agents share a vertex.");
            occupantNow[now[agent]] = agent;
            next[agent] = Undecided;
        }

        var found = TryMoveAll(order, fixedMoves);
        foreach (var agent in order)
        {
            occupantNow[now[agent]] = Nobody;
            if (next[agent] >= 0)
                occupantNext[next[agent]] = Nobody;
        }

        return found ? next : null;
    }

    private bool TryMoveAll(int[] order, FixedMove? fixedMoves)
    {
        for (var move = fixedMoves; move is not null; move = move.Previous)
        {
            if (!TryTake(move.Agent, move.Vertex))
                return false;
        }

        foreach (var agent in order)
        {
            if (next[agent] == Undecided && !TryMove(agent, depth: 0))
                return false;
        }

        return true;
    }

    /// <summary>Gives the agent its best move for which others can make way. If there is none, it stays.</summary>
    private bool TryMove(int agent, int depth)
    {
        var here = now[agent];
        var successors = problem.Map.Successors[here];
        var moveCount = successors.Length + 1;
        var moves = moveCount <= MostMovesOnStack ? stackalloc RankedMove[moveCount] : new RankedMove[moveCount];
        moves = RankMoves(agent, successors, moves);

        // Two agents that must pass in a corridor both back out of it: this one leads, and pulls the other after it.
        var wanted = moves[0].Vertex;
        var partner = swaps.Partner(agent, here, wanted, canPull: IsUndecided(occupantNow[wanted]));
        if (partner != Nobody)
            moves.Reverse();

        for (var index = 0; index < moves.Length && depth < LongestPush; index++)
        {
            var vertex = moves[index].Vertex;
            if (!TryTake(agent, vertex))
                continue;
            var pushed = occupantNow[vertex];
            if (IsUndecided(pushed) && !TryMove(pushed, depth + 1))
                continue;
            if (index == 0 && IsUndecided(partner) && CanStepTo(partner, here))
                TryTake(partner, here);
            return true;
        }

        next[agent] = here;
        occupantNext[here] = agent;
        return false;
    }

    /// <summary>Whether the occupant of a vertex is an agent, and one that can still be moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsUndecided(int occupant) => occupant != Nobody && next[occupant] == Undecided;

    private bool CanStepTo(int agent, int vertex) =>
        problem.Map.Successors[now[agent]].Contains(vertex) && KeepsGoalInReach(agent, now[agent], vertex);

    /// <summary>Sorts the agent's moves and its wait into the buffer, the best first; returns the part used.</summary>
    private Span<RankedMove> RankMoves(int agent, ReadOnlySpan<int> successors, Span<RankedMove> moves)
    {
        var here = now[agent];
        var isAtGoal = here == problem.Goals[agent];
        var regretOfWaiting = isAtGoal ? 0 : EdgeCosts.Least;
        var hasMoveWithoutRegret = isAtGoal;
        var count = 0;
        for (var index = 0; index <= successors.Length; index++)
        {
            var vertex = index < successors.Length ? successors[index] : here;
            var regret = vertex == here ? regretOfWaiting : guide.Regret(agent, here, vertex);
            if (regret == MoveGuide.Forbidden)
                continue;
            hasMoveWithoutRegret |= regret <= 0;
            if (vertex != here && AvoidsHindering)
                regret += Hindrance(here, vertex, successors);
            var move = new RankedMove(regret, random.Next(RankedMove.TieBreaks), vertex);
            var slot = count;
            for (; slot > 0 && moves[slot - 1].IsWorseThan(move); slot--)
                moves[slot] = moves[slot - 1];
            moves[slot] = move;
            count++;
        }

        // The agent has been pushed beyond the part of the map that its table of edge costs covers, where no move
        // seems to bring it nearer to its goal.
        if (!hasMoveWithoutRegret)
            guide.StopGuiding(agent);
        return moves[..count];
    }

    /// <summary>
    /// What a move costs others: the neighbours who want to go the same way, and an agent that it would push off its
    /// goal. It is less than the cost of a step, so it never outweighs one.
    /// </summary>
    private int Hindrance(int here, int vertex, ReadOnlySpan<int> neighbours)
    {
        var pushed = occupantNow[vertex];
        var hindrance = IsUndecided(pushed) && problem.Goals[pushed] == vertex ? UnparkingCost : 0;
        foreach (var neighbour in neighbours)
        {
            var other = occupantNow[neighbour];
            if (other != Nobody && neighbour != vertex && guide.Wants(other, here, vertex))
                hindrance += BlockingCost;
        }

        return Math.Min(hindrance, EdgeCosts.Least - 1);
    }

    private bool TryTake(int agent, int vertex)
    {
        if (occupantNext[vertex] != Nobody || (vertex != now[agent] && ClosesCycle(agent, vertex)))
            return false;
        next[agent] = vertex;
        occupantNext[vertex] = agent;
        return true;
    }

    /// <summary>Whether the move completes a swap or, where those are forbidden, a rotation.</summary>
    private bool ClosesCycle(int agent, int vertex)
    {
        for (var ahead = occupantNow[vertex]; ahead != Nobody && next[ahead] >= 0; ahead = occupantNow[next[ahead]])
        {
            if (next[ahead] == now[agent])
                return true;
            if (problem.Rules.Rotations == Rotations.Allow || next[ahead] == now[ahead])
                return false;
        }

        return false;
    }
}
