namespace DistributedMapf.Execution;

/// <summary>
/// Simulates a candidate graph for the <see cref="SlowdownGuard"/>, and works out which of its pairs lose time.
/// Not thread-safe.
/// </summary>
internal sealed class CandidateSimulator(CandidateGraph candidate)
{
    // Beyond every seed that a user can give, so that a later simulation is an independent test of the graph.
    private const long FirstSeed = 1L << 56;
    private const long SeedsForEachUserSeed = 1L << 16;

    private readonly BtpgSetup setup = candidate.Setup;
    private readonly ExecutionGraph graph = candidate.Graph;
    private readonly WaitForGraph waitFor = candidate.Setup.WaitFor;
    private readonly PolicyComparison comparison = new(candidate.Ranges, candidate.Setup.Options.Delays);

    public CandidateGraph Candidate => candidate;

    /// <summary>Runs the graph with and without its pairs, under the delays of the run with this number.</summary>
    public SeedOutcome Run(int number, CancellationToken cancellation) => comparison.Run(SeedOf(number), cancellation);

    /// <summary>
    /// For each pair that a run takes in reverse, the time that it lost less the time that it won. Both are first-order
    /// estimates: a wait, or a wait avoided, times the number of arrivals whose critical path runs through it.
    /// </summary>
    public List<PairLoss> MeasureLosses(int number, CancellationToken cancellation)
    {
        var run = comparison.WithPairs;
        run.Run(DelayStream.ForFleet(graph.Routes.AgentCount, setup.Options.Delays, SeedOf(number)), cancellation);

        // By group: how long its first agent waited for its second, and the same weighted by the arrivals delayed.
        var waited = new long[waitFor.Groups.Length];
        var lost = new long[waitFor.Groups.Length];
        var weights = TraceCriticalPaths(run, lost, waited);

        List<PairLoss> losses = [];
        for (var index = 0; index < lost.Length; index++)
        {
            var group = waitFor.Groups[index];
            var secondEntered = run.Arrivals[group.Second];
            var keptPlannedOrder = secondEntered > run.Arrivals[group.First];
            if (keptPlannedOrder)
                continue;

            // In the planned order the second agent would have waited until the first was out of its way. Where only
            // one edge is essential, the first would have got there sooner by the time that it waited for the second.
            var firstOutOfTheWay = run.Arrivals[group.PlannedEdge(0).Blocker + 1];
            var soonerBy = group.EssentialEdges == 1 ? waited[index] : 0;
            var waitAvoided = Math.Max(0, firstOutOfTheWay - soonerBy - secondEntered);
            losses.Add(new(index, lost[index] - (waitAvoided * weights[group.Second])));
        }

        return losses;
    }

    private long SeedOf(int number) => FirstSeed + (setup.Options.Seed * SeedsForEachUserSeed) + number;

    /// <summary>
    /// Returns, for each visit, how many agents would arrive later if it were reached later. It goes through the moves
    /// backwards, and passes the weight of each to the move that it had to wait for.
    /// </summary>
    private int[] TraceCriticalPaths(FleetRun run, long[] lost, long[] waited)
    {
        var routes = graph.Routes;
        var arrivals = run.Arrivals;
        var weights = new int[routes.VisitCount];
        for (var agent = 0; agent < routes.AgentCount; agent++)
            weights[routes.Goal(agent)] = 1;
        for (var move = run.Sequence.Length - 1; move >= 0; move--)
        {
            var visit = run.Sequence[move];
            if (LastWaitToEnd(visit, arrivals) is not { } cause)
            {
                weights[visit - 1] += weights[visit];
                continue;
            }

            var freeingVisit = cause.High + 1;
            weights[freeingVisit] += weights[visit];
            if (cause.NearMode != GroupMode.Reversed)
                continue;
            var steps = arrivals[freeingVisit] - arrivals[visit - 1] - 1;
            lost[cause.Group] += steps * weights[visit];
            waited[cause.Group] += steps;
        }

        return weights;
    }

    /// <summary>The wait that ended last before a visit was entered, if any held the agent up.</summary>
    private WaitEdge? LastWaitToEnd(int visit, long[] arrivals)
    {
        var latest = arrivals[visit - 1] + 1;
        if (arrivals[visit] <= latest)
            return null;

        WaitEdge? last = null;
        foreach (var wait in waitFor.Waits[visit - 1])
        {
            var ended = arrivals[wait.High + 1];
            if (ended > latest && ended <= arrivals[visit])
            {
                last = wait;
                latest = ended;
            }
        }

        return last;
    }
}
