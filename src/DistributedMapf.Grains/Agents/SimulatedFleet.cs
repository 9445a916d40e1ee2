using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Robots that know nothing of the graph: each asks its agent grain before every move and reports after it. Within a
/// step a robot may follow another into the place that it has just left, as in the simulator. Robots ask at the same
/// time, so two that reach a pair in one step really race for it.
/// </summary>
internal sealed class SimulatedFleet
{
    private readonly RouteSet routes;
    private readonly Robot[] robots;
    private readonly Robot?[] occupants;

    private SimulatedFleet(SimulationRequest request, string execution, IGrainFactory grains)
    {
        routes = request.Graph.Routes;
        var delays = DelayStream.ForFleet(routes.AgentCount, request.Options.Delays, request.Options.Seed);
        robots = [.. delays.Select((stream, agent) => new Robot(agent, grains.GetGrain<IAgentGrain>(agent, execution), stream))];
        occupants = new Robot[routes.Places.Count];
        foreach (var robot in robots)
            occupants[PlaceOf(robot)] = robot;
    }

    public static async Task<ExecutionResult> RunAsync(StageId stage, SimulationRequest request, StageClock clock, ICarriedJob job, IGrainFactory grains)
    {
        using var span = JobTelemetry.Span("execute", stage.Job);
        var id = stage.Attempt.ToString("N");
        var execution = grains.GetGrain<IExecutionGrain>(id);
        try
        {
            await execution.Open(stage);
            var fleet = new SimulatedFleet(request, id, grains);
            var status = await fleet.DriveAsync(clock, job);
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
            execution.Close().Ignore();
        }
    }

    private int PlaceOf(Robot robot) => routes.PlacesOf(robot.Agent)[robot.At];

    private bool IsUnderWay(Robot robot) => robot.At + 1 < routes.LengthOf(robot.Agent);

    private async Task<RunStatus> DriveAsync(StageClock clock, ICarriedJob job)
    {
        for (long step = 1; ; step++)
        {
            var underWay = Array.FindAll(robots, IsUnderWay);
            job.Tally.Progress = new() { Stage = "execute", Done = robots.Length - underWay.Length, Total = robots.Length };
            job.Paused.ThrowIfCancellationRequested();
            if (underWay.Length == 0)
                return RunStatus.Complete;
            if (job.Cancelled.IsCancellationRequested || clock.IsUp)
                return job.Cancelled.IsCancellationRequested ? RunStatus.Cancelled : RunStatus.Timeout;
            var free = Array.FindAll(underWay, robot => !robot.IsBlocked);
            if (free.Length == 0)
                await ExplainStandstillAsync();
            step = free.Min(robot => robot.Delays.NextFree(step));
            await StepAsync(Array.FindAll(underWay, robot => robot.Delays.NextFree(step) == step), step);
        }
    }

    private async Task StepAsync(Robot[] ready, long step)
    {
        while (Array.FindAll(ready, robot => robot.Arrivals[^1] < step && !robot.IsBlocked) is { Length: > 0 } asking)
        {
            var clearances = await Task.WhenAll(asking.Select(robot => robot.Grain.Report(robot.At, robot.At + 1)));
            foreach (var (robot, clearance) in asking.Zip(clearances))
                robot.Blocker = clearance.WaitsFor is { } other ? (robots[other], robots[other].At) : null;
            var moving = Array.FindAll(asking, robot => robot.Blocker is null);
            foreach (var robot in moving)
                Move(robot, step);
            await Task.WhenAll(moving.Select(robot => robot.Grain.Report(robot.At, robot.At)));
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

    /// <summary>An agent that lost its state with its silo looks as if it had not moved. Its own grain knows, and says so.</summary>
    private async Task ExplainStandstillAsync()
    {
        await Task.WhenAll(robots.Where(robot => robot.At > 0).Select(robot => robot.Grain.Report(robot.At, robot.At)));
        throw new InvalidOperationException("the agents wait for each other in a circle");
    }

    private sealed class Robot(int agent, IAgentGrain grain, DelayStream delays)
    {
        public int Agent => agent;

        public IAgentGrain Grain => grain;

        public DelayStream Delays => delays;

        public List<long> Arrivals { get; } = [0];

        public int At => Arrivals.Count - 1;

        /// <summary>The robot that it was told to wait for, and where that stood. Asking again is of no use until it has moved.</summary>
        public (Robot Robot, int At)? Blocker { get; set; }

        public bool IsBlocked => Blocker is { } blocker && blocker.Robot.At == blocker.At;
    }
}
