using DistributedMapf.Execution;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>One of a job's runs with new routes, and the runs with fixed routes under the same delays.</summary>
internal sealed class ComparedRun
{
    private readonly RouteSet routes;
    private readonly PolicyComparison comparison;
    private readonly MoveLog? log;

    /// <param name="job">The job.</param>
    /// <param name="comparison">The caller's own, which it may use again for the next run.</param>
    /// <param name="number">Which run it is, from 0.</param>
    public ComparedRun(ReplanJob job, PolicyComparison comparison, int number)
    {
        this.comparison = comparison;
        routes = job.Graph.Routes;
        Seed = (long)job.Options.Seed + number;
        log = job.Options.Trace && number == 0 ? new(job.Routes) : null;
        Replanned = new(job.Map, job.Routes, comparison.Streams(Seed), job.Options, log);
    }

    public long Seed { get; }

    public ReplannedRun Replanned { get; }

    /// <summary>Runs the fixed routes, once the run with new routes is over, and sums up all three.</summary>
    public RunOutcome Finish(CancellationToken cancellation)
    {
        var fixedRoutes = SimulatedRun.Of(comparison, Seed, cancellation);
        if (fixedRoutes.Deadlock is not null)
            return new() { FixedRoutes = fixedRoutes };

        int[] robots = [.. Enumerable.Range(0, routes.AgentCount)];
        var tpg = Array.ConvertAll(robots, robot => comparison.InPlannedOrder.Arrivals[routes.Goal(robot)]);
        var btpg = Array.ConvertAll(robots, robot => comparison.WithPairs.Arrivals[routes.Goal(robot)]);
        var ideal = comparison.IdealArrivals(Seed, cancellation);
        var replan = Array.ConvertAll(robots, Replanned.ArrivalOf);
        var counted = Array.FindAll(robots, robot =>
            tpg[robot] != DelayStream.Never && btpg[robot] != DelayStream.Never && replan[robot].Cause is null);

        List<(int Robot, StrandingCause Cause)> stranded = [];
        foreach (var robot in robots)
        {
            if (replan[robot].Cause is { } cause)
                stranded.Add((robot, cause));
        }

        return new()
        {
            FixedRoutes = new(new(Sum(tpg), Sum(btpg), Sum(ideal), fixedRoutes.Outcome.UsedPairs)),
            Counted = counted.Length,
            Replan = counted.Sum(robot => replan[robot].Step),
            Steps = Replanned.LastMove,
            Repairs = Replanned.Repairs,
            RefusedRepairs = Replanned.RefusedRepairs,
            TpgStranded = tpg.AsSpan().Count(DelayStream.Never),
            BtpgStranded = btpg.AsSpan().Count(DelayStream.Never),
            Stranded = [.. stranded],
            Driven = log?.ToRoutes() ?? [],
        };

        long Sum(long[] arrivals) => counted.Sum(robot => arrivals[robot]);
    }
}
