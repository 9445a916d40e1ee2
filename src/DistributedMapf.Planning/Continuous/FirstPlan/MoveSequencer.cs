using DistributedMapf.Planning.Anytime.FirstPlan;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A move of one agent, made while all others stand still.</summary>
internal readonly record struct LoneMove(int Agent, int Move);

/// <summary>
/// Turns a step of a discrete plan into moves that discs can make one at a time. A move that a standing disc is in the
/// way of is put off until that disc has moved, and left out if it never does.
/// </summary>
internal sealed class MoveSequencer(Pathfinder pathfinder)
{
    private const int Nobody = -1;

    /// <summary>Finding and sequencing the steps of this many agents takes about as long as one search state.</summary>
    private const int AgentsPerWork = 8;

    private readonly MoveGraph graph = pathfinder.Graph;
    private readonly List<int>?[] standing = new List<int>[pathfinder.Graph.Squares.Count];
    private readonly int[] positions = [.. pathfinder.Problem.Starts.Select(_ => Pibt.Gone)];
    private readonly List<int>[] heldUp = [.. pathfinder.Problem.Starts.Select(_ => new List<int>())];
    private readonly Stack<int> ready = new();
    private readonly List<int> squares = [];
    private readonly List<LoneMove> moves = [];

    /// <summary>Changes a step so that the agents whose moves are left out stay where they are.</summary>
    public void Trim(int[] from, int[] to)
    {
        Sequence(from, to);
        positions.CopyTo(to, 0);
    }

    /// <summary>The moves of a step that can be made, in order. The list is valid until the next call.</summary>
    public List<LoneMove> Sequence(int[] from, int[] to)
    {
        pathfinder.Meter.Spend(1 + (from.Length / AgentsPerWork));
        moves.Clear();
        for (var agent = from.Length - 1; agent >= 0; agent--)
        {
            Place(agent, to[agent] == Pibt.Gone ? Pibt.Gone : from[agent]);
            heldUp[agent].Clear();
            if (positions[agent] != to[agent])
                ready.Push(agent);
        }

        while (ready.TryPop(out var agent))
        {
            var move = graph.MoveBetween(from[agent], to[agent]);
            var blocker = Blocker(agent, move);
            if (blocker != Nobody)
            {
                heldUp[blocker].Add(agent);
                continue;
            }

            moves.Add(new(agent, move));
            Place(agent, to[agent]);
            heldUp[agent].ForEach(ready.Push);
        }

        return moves;
    }

    /// <summary>The lowest agent that stands in the way, so that the order does not depend on earlier calls.</summary>
    private int Blocker(int agent, int move)
    {
        var blocker = Nobody;
        foreach (var square in graph.Squares.Under(move, squares))
        {
            foreach (var other in standing[square] ?? [])
            {
                var isLower = other != agent && (blocker == Nobody || other < blocker);
                if (isLower && !pathfinder.Collisions.OverlapTimes(move, positions[other]).IsEmpty)
                    blocker = other;
            }
        }

        return blocker;
    }

    private void Place(int agent, int vertex)
    {
        if (positions[agent] == vertex)
            return;
        foreach (var square in SquaresAt(positions[agent]))
            standing[square]?.Remove(agent);
        foreach (var square in SquaresAt(vertex))
        {
            standing[square] ??= [];
            standing[square]?.Add(agent);
        }

        positions[agent] = vertex;
    }

    private List<int> SquaresAt(int vertex) =>
        vertex == Pibt.Gone ? [] : graph.Squares.Under(graph.WaitAt(vertex), squares);
}
