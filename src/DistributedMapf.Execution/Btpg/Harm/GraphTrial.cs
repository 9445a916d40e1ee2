using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Simulates a candidate graph for the <see cref="HarmGuard"/>, and works out which pairs lose time. Not thread-safe.</summary>
internal sealed class GraphTrial(BtpgSetup setup, ExecutionGraph graph)
{
    private readonly PolicyComparison comparison = new(graph, setup.Options.Delays);
    private readonly Blocking blocking = setup.Blocking;

    public SeedOutcome Run(int number, CancellationToken cancellation) => comparison.Run(SeedOf(number), cancellation);

    /// <summary>
    /// Writes, for each pair taken in reverse, the time that it lost less the time that it won, then -1. Both are
    /// first-order estimates: a wait, or a wait avoided, times the number of arrivals whose critical path runs through it.
    /// </summary>
    public void WriteBlame(int number, BinaryWriter writer, CancellationToken cancellation)
    {
        var run = comparison.Flexible;
        run.Run(DelayStream.ForFleet(graph.Routes.AgentCount, setup.Options.Delays, SeedOf(number)), cancellation);
        var (lost, waited) = (new long[blocking.Groups.Length], new long[blocking.Groups.Length]);
        var weights = TraceCriticalPaths(run, lost, waited);
        for (var index = 0; index < lost.Length; index++)
        {
            var group = blocking.Groups[index];
            var (entered, firstThrough) = (run.Arrivals[group.Second], run.Arrivals[group.Holder(0) + 1]);
            if (entered > run.Arrivals[group.First])
                continue;
            var won = Math.Max(0, firstThrough - entered - (group.Links == 1 ? waited[index] : 0)) * weights[group.Second];
            writer.WriteNumber(index);
            writer.WriteNumber(lost[index] - won);
        }

        writer.WriteNumber(-1);
    }

    // Beyond every seed that a user can give, so that a later simulation is an independent test of the graph.
    private long SeedOf(int number) => (1L << 56) + ((long)setup.Options.Seed << 16) + number;

    /// <summary>Returns, for each visit, how many agents would arrive later if it were reached later.</summary>
    private int[] TraceCriticalPaths(FleetRun run, long[] lost, long[] waited)
    {
        var (routes, arrivals) = (graph.Routes, run.Arrivals);
        var weights = new int[routes.VisitCount];
        for (var agent = 0; agent < routes.AgentCount; agent++)
            weights[routes.Goal(agent)] = 1;
        for (var move = run.Sequence.Length - 1; move >= 0; move--)
        {
            var visit = run.Sequence[move];
            if (LastToClear(visit, arrivals) is not { } cause)
            {
                weights[visit - 1] += weights[visit];
                continue;
            }

            weights[cause.Top + 1] += weights[visit];
            if (cause.Near != Ways.Reversed)
                continue;
            var wait = arrivals[cause.Top + 1] - arrivals[visit - 1] - 1;
            lost[cause.Group] += wait * weights[visit];
            waited[cause.Group] += wait;
        }

        return weights;
    }

    /// <summary>The wait that ended last before a visit was entered, if any held the agent up.</summary>
    private Wait? LastToClear(int visit, long[] arrivals)
    {
        Wait? last = null;
        var latest = arrivals[visit - 1] + 1;
        foreach (var wait in arrivals[visit] > latest ? blocking.Waits[visit - 1] : [])
        {
            var cleared = arrivals[wait.Top + 1];
            if (cleared > latest && cleared <= arrivals[visit])
                (last, latest) = (wait, cleared);
        }

        return last;
    }
}
