using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Robots that know nothing of the graph, and use a live execution as real ones do. Each asks its agent grain before
/// every move, which also reports the move before. Within a step a robot may follow another into the place that it has
/// just left, as in the simulator; the other then reports at once. Robots ask at the same time, so two that reach a
/// pair in one step really race for it.
/// </summary>
internal sealed class SimulatedFleet
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// For how long a failing call is repeated. After that the job stops, and the board wakes it again. The execution
    /// that it leaves behind is cancelled once it has been idle for twice as long.
    /// </summary>
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromMinutes(2);

    private readonly RouteSet routes;
    private readonly ICarriedJob job;
    private readonly TimeProvider time;
    private readonly Robot[] robots;

    /// <summary>For each place, the robot that stands there. It is kept only to notice a collision.</summary>
    private readonly Robot?[] occupants;

    private SimulatedFleet(SimulationRequest request, string execution, ICarriedJob job, JobServices services)
    {
        routes = request.Graph.Routes;
        this.job = job;
        time = services.Time;
        var delays = DelayStream.ForFleet(routes.AgentCount, request.Options.Delays, request.Options.Seed);
        robots = [.. delays.Select(CreateRobot)];
        occupants = new Robot[routes.Places.Count];
        foreach (var robot in robots)
            occupants[PlaceOf(robot)] = robot;

        Robot CreateRobot(DelayStream stream, int agent) =>
            new(agent, services.Grains.GetGrain<IAgentGrain>(agent, execution), stream);
    }

    public static async Task<ExecutionResult> RunAsync(
        string jobId, SimulationRequest request, StageClock clock, ICarriedJob job, JobServices services)
    {
        using var span = JobTelemetry.Span("execute", jobId);
        var id = JobId.Of(null);
        var execution = services.Grains.GetGrain<IExecutionGrain>(id);
        try
        {
            var options = new ExecutionOptions { Lookahead = 1, IdleLimit = 2 * RetryTimeout };
            await execution.SendAsync(VersionedJson.Encode(new ExecutionRequest(request.Graph, options, jobId)));
            var fleet = new SimulatedFleet(request, id, job, services);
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

    /// <summary>The first step, from this one on, in which some robot is neither delayed nor blocked.</summary>
    private static long NextBusyStep(Robot[] underWay, long step) =>
        underWay.Where(robot => !robot.IsBlocked).Min(robot => (long?)robot.Delays.NextFree(step))
        ?? throw new InvalidOperationException("the agents wait for each other in a circle");

    private int PlaceOf(Robot robot) => routes.PlacesOf(robot.Agent)[robot.At];

    private bool IsUnderWay(Robot robot) => robot.At + 1 < routes.LengthOf(robot.Agent);

    private async Task<RunStatus> DriveAsync(StageClock clock)
    {
        for (long step = 1; ; step++)
        {
            var underWay = Array.FindAll(robots, IsUnderWay);
            var arrived = robots.Length - underWay.Length;
            job.Counters.Progress = new() { Stage = "execute", Done = arrived, Total = robots.Length };
            job.Paused.ThrowIfCancellationRequested();
            if (underWay.Length == 0)
            {
                await ReportMovesAsync(robots);
                return RunStatus.Complete;
            }

            if (job.Cancelled.IsCancellationRequested)
                return RunStatus.Cancelled;
            if (clock.IsUp)
                return RunStatus.Timeout;

            step = NextBusyStep(underWay, step);
            var undelayed = Array.FindAll(underWay, robot => robot.Delays.NextFree(step) == step);
            if (!await StepAsync(undelayed, step))
                return RunStatus.Cancelled;
        }
    }

    /// <summary>
    /// Lets robots ask in rounds until each has moved or is blocked, since one move can free another robot within the
    /// step. False if the execution or the job has been cancelled.
    /// </summary>
    private async Task<bool> StepAsync(Robot[] undelayed, long step)
    {
        while (true)
        {
            var asking = Array.FindAll(undelayed, robot => robot.Arrivals[^1] < step && !robot.IsBlocked);
            if (asking.Length == 0)
                return true;

            var formerBlockers = asking.Select(robot => robot.Blocker?.Robot).OfType<Robot>().Distinct();
            await ReportMovesAsync(formerBlockers);
            var grants = await Task.WhenAll(asking.Select(robot => AskAsync(robot, lookahead: 1)));
            if (Array.Exists(grants, grant => grant.Hold == Hold.Cancelled))
                return false;

            FollowGrants(asking, grants, step);
            if (Array.Exists(grants, grant => grant.Hold is Hold.Paused or Hold.Overrun))
            {
                await Task.Delay(RetryDelay, time, job.Paused);
                if (job.Cancelled.IsCancellationRequested)
                    return false;
            }
        }
    }

    private void FollowGrants(Robot[] asking, Grant[] grants, long step)
    {
        // A blocker's own report of this round may have arrived just after the question. So blockers are noted first,
        // each at the index that it had reported before the round.
        foreach (var (robot, grant) in asking.Zip(grants))
        {
            robot.Blocker = grant is { Hold: Hold.Agent, WaitsFor: { } other }
                ? new(robots[other], robots[other].Reported)
                : null;
        }

        foreach (var (robot, grant) in asking.Zip(grants))
        {
            robot.Reported = robot.At;
            if (grant.Cleared > robot.At)
                Move(robot, step);
        }
    }

    /// <summary>Reports the moves that these robots have not yet reported, and asks for no further clearance.</summary>
    private Task ReportMovesAsync(IEnumerable<Robot> candidates)
    {
        List<Task> reports = [];
        foreach (var robot in candidates.Where(robot => robot.Reported < robot.At))
        {
            robot.Reported = robot.At;
            reports.Add(AskAsync(robot, lookahead: 0));
        }

        return Task.WhenAll(reports);
    }

    /// <summary>
    /// Repeats a call that the cluster dropped, so the run goes on when a silo other than this one dies.
    /// </summary>
    private async Task<Grant> AskAsync(Robot robot, int lookahead)
    {
        var start = time.GetTimestamp();
        while (true)
        {
            try
            {
                return await robot.Grain.Report(new(robot.At, lookahead));
            }
            catch (Exception exception) when (IsWorthRetrying(exception, start))
            {
                await Task.Delay(RetryDelay, time, job.Paused);
            }
        }
    }

    private bool IsWorthRetrying(Exception exception, long start) =>
        exception is OrleansException or TimeoutException or StoreException
        && time.GetElapsedTime(start) < RetryTimeout;

    private void Move(Robot robot, long step)
    {
        occupants[PlaceOf(robot)] = null;
        robot.Arrivals.Add(step);
        var place = PlaceOf(robot);
        if (occupants[place] is { } other)
        {
            var move = $"agent {routes.Names[robot.Agent]} was cleared into {routes.Places[place]}";
            throw new InvalidOperationException($"{move}, where agent {routes.Names[other.Agent]} stands");
        }

        occupants[place] = robot;
    }

    /// <summary>A robot that another was told to wait for, and the index where it was then known to be.</summary>
    private readonly record struct BlockingRobot(Robot Robot, int At);

    private sealed class Robot(int agent, IAgentGrain grain, DelayStream delays)
    {
        public int Agent => agent;

        public IAgentGrain Grain => grain;

        public DelayStream Delays => delays;

        /// <summary>The step in which it reached each index so far.</summary>
        public List<long> Arrivals { get; } = [0];

        public int At => Arrivals.Count - 1;

        /// <summary>The last index that it has reported.</summary>
        public int Reported { get; set; }

        /// <summary>Asking again is of no use until this robot has moved on.</summary>
        public BlockingRobot? Blocker { get; set; }

        public bool IsBlocked => Blocker is { } blocker && blocker.Robot.At == blocker.At;
    }
}
