using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Gives times to moves that are collision-free one at a time. Each starts after the fewest whole waits that put it
/// behind every earlier move that it could collide with. Standing discs need no check: one that is near a move has
/// either left by an earlier move or arrives by a later one, and those begin or end where it stands.
/// </summary>
internal sealed class MoveScheduler(Pathfinder pathfinder)
{
    private readonly MoveGraph graph = pathfinder.Graph;
    private readonly List<Act>[] acts = [.. pathfinder.Problem.Starts.Select(_ => new List<Act>())];

    // For each square, the last start of each move that touches it. Earlier starts of that move add nothing.
    private readonly Dictionary<int, List<Act>> latest = [];
    private readonly List<int> squares = [];

    /// <summary>False if the plan has become too long for its costs to be added up.</summary>
    public bool TryAdd(LoneMove next)
    {
        var own = acts[next.Agent];
        var arrival = own.Count == 0 ? 0 : own[^1].Start + graph.DurationOf(own[^1].Move);
        var start = Ticks.StepUp(arrival, graph.Wait, EarliestStart(next.Move, arrival));
        if (start > Ticks.Never / 8 / acts.Length)
            return false;
        if (start > arrival)
            own.Add(new(graph.WaitAt(graph.Sources[next.Move]), arrival));
        own.Add(new(next.Move, start));
        Record(own[^1]);
        return true;
    }

    public Route[] Routes()
    {
        var problem = pathfinder.Problem;
        return [.. acts.Select((own, agent) => Route.Folded(graph, problem.Starts[agent], own, problem.Rules.AtGoal))];
    }

    private long EarliestStart(int move, long arrival)
    {
        var earliest = arrival;
        foreach (var square in graph.Squares.Under(move, squares))
        {
            foreach (var before in latest.GetValueOrDefault(square) ?? [])
            {
                // The agent's own moves are all over by now.
                if (before.Start + graph.DurationOf(before.Move) <= earliest)
                    continue;
                var delays = pathfinder.Collisions.UnsafeDelays(move, before.Move);
                var clear = Math.Min(delays.Last + 1, graph.DurationOf(before.Move));
                if (!delays.IsEmpty)
                    earliest = Math.Max(earliest, before.Start + clear);
            }
        }

        pathfinder.Meter.Spend(squares.Count);
        return earliest;
    }

    private void Record(Act act)
    {
        foreach (var square in graph.Squares.Under(act.Move, squares))
        {
            if (!latest.TryGetValue(square, out var touching))
            {
                touching = [];
                latest[square] = touching;
            }

            touching.RemoveAll(before => before.Move == act.Move);
            touching.Add(act);
        }
    }
}
