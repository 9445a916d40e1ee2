using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// What the workers of one process share, each part built on first use: the moves, and each agent's distances to its
/// goal.
/// </summary>
internal sealed class ContinuousModel(Problem problem, Motion motion)
{
    private readonly long[]?[] distances = new long[problem.Goals.Length][];
    private readonly Lock building = new();
    private MoveGraph? graph;

    public Problem Problem => problem;

    public MoveGraph GraphFor(WorkMeter meter)
    {
        lock (building)
            return graph ??= new(problem.Map, motion, meter);
    }

    /// <summary>
    /// For each vertex, the least time to the agent's goal; <see cref="Ticks.Never"/> where there is no way.
    /// </summary>
    public long[] DistancesOf(int agent, WorkMeter meter)
    {
        if (Volatile.Read(ref distances[agent]) is { } known)
            return known;
        var table = Measure(GraphFor(meter), problem.Goals[agent], meter);
        if (Interlocked.CompareExchange(ref distances[agent], table, null) is { } earlier)
            return earlier;
        meter.Charge(sizeof(long) * (long)table.Length);
        return table;
    }

    private long[] Measure(MoveGraph moves, int goal, WorkMeter meter)
    {
        var agents = distances.Length;
        var longestRoute = Ticks.Never / 8 / agents;
        return moves.Inbound.DistancesTo(goal, isTerminal: null, farthest =>
        {
            meter.Poll();
            if (farthest <= longestRoute)
                return;
            throw new InputException(
                $"the routes on this map are too long to add up: "
                + $"over {MoveGraph.Scale.ToUnits(farthest):0} for each of "
                + $"{agents} agents; use larger units");
        });
    }
}
