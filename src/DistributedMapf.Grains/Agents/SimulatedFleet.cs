using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Robots that know nothing of the graph, and use a live execution as real ones do. Each asks its agent grain before every
/// move, which also reports the move before. Within a step a robot may follow another into the place that it has just
/// left, as in the simulator; the other then reports at once. Robots ask at the same time, so two that reach a pair in
/// one step really race for it.
/// </summary>
internal sealed class SimulatedFleet
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    /// <summary>After this long the job stops and is woken again. Its execution is cancelled once it has been idle for twice as long.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly RouteSet routes;
    private readonly ICarriedJob job;
    private readonly Robot[] robots;
    private readonly Robot?[] occupants;

    private SimulatedFleet(SimulationRequest request, string execution, ICarriedJob job, IGrainFactory grains)
    {
        (routes, this.job) = (request.Graph.Routes, job);
        var delays = DelayStream.ForFleet(routes.AgentCount, request.Options.Delays, request.Options.Seed);
        robots = [.. delays.Select((stream, agent) => new Robot(agent, grains.GetGrain<IAgentGrain>(agent, execution), stream))];
        occupants = new Robot[routes.Places.Count];
        foreach (var robot in robots)
            occupants[PlaceOf(robot)] = robot;
    }

    public static async Task<ExecutionResult> RunAsync(string jobId, SimulationRequest request, StageClock clock, ICarriedJob job, IGrainFactory grains)
    {
        using var span = JobTelemetry.Span("execute", jobId);
        var id = JobId.Of(null);
        var execution = grains.GetGrain<IExecutionGrain>(id);
        try
        {
            await execution.SendAsync(VersionedJson.Encode(new ExecutionRequest(request.Graph, new() { Lookahead = 1, IdleLimit = 2 * Patience }, jobId)));
            var fleet = new SimulatedFleet(request, id, job, grains);
            var status = await fleet.DriveAsync(clock);
            return new()
            {
                Status = status,
                Arrivals = [.. fleet.robots.Select(robot => robot.Arrivals)],
                Delayed = [.. fleet.robots.Where(robot => robot.Delays.IsSlow).Select(robot => robot.Agent)],
                Elapsed = clock.Elapsed,
            };
        }
        finally
        {
            execution.Order(ExecutionOrder.Cancel).Ignore();
        }
    }

    private int PlaceOf(Robot robot) => routes.PlacesOf(robot.Agent)[robot.At];

    private bool IsUnderWay(Robot robot) => robot.At + 1 < routes.LengthOf(robot.Agent);

    private async Task<RunStatus> DriveAsync(StageClock clock)
    {
        for (long step = 1; ; step++)
        {
            var underWay = Array.FindAll(robots, IsUnderWay);
            job.Tally.Progress = new() { Stage = "execute", Done = robots.Length - underWay.Length, Total = robots.Length };
            job.Paused.ThrowIfCancellationRequested();
            if (underWay.Length == 0)
            {
                await ReportAsync(robots);
                return RunStatus.Complete;
            }

            if (job.Cancelled.IsCancellationRequested || clock.IsUp)
                return job.Cancelled.IsCancellationRequested ? RunStatus.Cancelled : RunStatus.Timeout;
            step = underWay.Where(robot => !robot.IsBlocked).Min(robot => (long?)robot.Delays.NextFree(step)) ?? throw new InvalidOperationException("the agents wait for each other in a circle");
            if (!await StepAsync(Array.FindAll(underWay, robot => robot.Delays.NextFree(step) == step), step))
                return RunStatus.Cancelled;
        }
    }

    /// <summary>False if an operator has cancelled the execution.</summary>
    private async Task<bool> StepAsync(Robot[] ready, long step)
    {
        while (Array.FindAll(ready, robot => robot.Arrivals[^1] < step && !robot.IsBlocked) is { Length: > 0 } asking)
        {
            await ReportAsync(asking.Select(robot => robot.Blocker?.Robot).OfType<Robot>().Distinct());
            var grants = await Task.WhenAll(asking.Select(robot => AskAsync(robot, lookahead: 1)));
            if (Array.Exists(grants, grant => grant.Hold == Hold.Cancelled))
                return false;

            // A blocker's own report may have come just after the question, so it counts as where it was known to be before.
            foreach (var (robot, grant) in asking.Zip(grants))
                robot.Blocker = grant is { Hold: Hold.Agent, WaitsFor: { } other } ? (robots[other], robots[other].Reported) : null;
            foreach (var (robot, grant) in asking.Zip(grants))
            {
                robot.Reported = robot.At;
                if (grant.Cleared > robot.At)
                    Move(robot, step);
            }

            if (Array.Exists(grants, grant => grant.Hold is Hold.Paused or Hold.Overrun))
            {
                await Task.Delay(RetryPause, job.Paused);
                if (job.Cancelled.IsCancellationRequested)
                    return false;
            }
        }

        return true;
    }

    private Task<Grant[]> ReportAsync(IEnumerable<Robot> some) => Task.WhenAll(some.Where(robot => robot.Reported < robot.At).Select(robot =>
    {
        robot.Reported = robot.At;
        return AskAsync(robot, lookahead: 0);
    }));

    /// <summary>Repeats a call that the cluster dropped, so the run goes on when a silo other than this one dies.</summary>
    private async Task<Grant> AskAsync(Robot robot, int lookahead)
    {
        for (var start = Environment.TickCount64; ;)
        {
            try
            {
                return await robot.Grain.Report(new(robot.At, lookahead));
            }
            catch (Exception exception) when (exception is OrleansException or TimeoutException or StoreException && Environment.TickCount64 - start < Patience.TotalMilliseconds)
            {
                await Task.Delay(RetryPause, job.Paused);
            }
        }
    }

    private void Move(Robot robot, long step)
    {
        occupants[PlaceOf(robot)] = null;
        robot.Arrivals.Add(step);
        if (occupants[PlaceOf(robot)] is { } other)
            throw new InvalidOperationException($"agent {routes.Names[robot.Agent]} was cleared into {routes.Places[PlaceOf(robot)]}, where agent {routes.Names[other.Agent]} stands");
        occupants[PlaceOf(robot)] = robot;
    }

    private sealed class Robot(int agent, IAgentGrain grain, DelayStream delays)
    {
        public int Agent => agent;

        public IAgentGrain Grain => grain;

        public DelayStream Delays => delays;

        public List<long> Arrivals { get; } = [0];

        public int At => Arrivals.Count - 1;

        /// <summary>The last index that it has reported.</summary>
        public int Reported { get; set; }

        /// <summary>The robot that it was told to wait for, and where that was known to be. Asking again is of no use until it is further.</summary>
        public (Robot Robot, int At)? Blocker { get; set; }

        public bool IsBlocked => Blocker is { } blocker && blocker.Robot.At == blocker.At;
    }
}
