namespace DistributedMapf.Grains;

/// <summary>Plans, builds the graph, simulates it and runs it on agent grains, sharing one time limit among the four.</summary>
internal sealed class Pipeline(PipelineRequest request, JobRun run, SiloServices services)
{
    private const double ShareOfTimeLeft = 2.0 / 3;

    /// <summary>A stage gets this much even when those before it overran, so that a plan always comes with a safe graph.</summary>
    private static readonly TimeSpan ShortestLimit = TimeSpan.FromMilliseconds(100);

    /// <summary>For the solvers that would otherwise go on improving their plan, when nothing sets a limit. It is less than their own, as three stages follow.</summary>
    private static readonly TimeSpan UsualPlanningLimit = TimeSpan.FromSeconds(30);

    private TimeSpan? left = request.Options.TimeLimit;

    public async Task<PipelineResult> RunAsync()
    {
        var (given, options) = request;
        var problem = new Problem(given.Map, given.Agents, given.Rules with { Rotations = Rotations.Forbid });
        var planningLimit = LimitFor(options.Solve) ?? (options.Solve.Solver is Solver.Auto or Solver.Anytime ? UsualPlanningLimit : null);
        var solve = await run.StageAsync<SolveResult>(JobKind.Solve, new SolveRequest(problem, options.Solve with { TimeLimit = planningLimit }));
        var result = new PipelineResult { Problem = problem, Options = options, Solve = solve };
        if (solve.Plan is null || !GoesOnAfter(solve.Elapsed))
            return result;

        var graph = await run.StageAsync<GraphResult>(JobKind.Graph, new GraphRequest(solve.Plan, options.Graph with { TimeLimit = LimitFor(options.Graph) }));
        result = result with { Graph = graph };
        if (!GoesOnAfter(graph.Elapsed))
            return result;

        var delays = new SimulationRequest(graph.Graph, options.Simulation with { TimeLimit = LimitFor(options.Simulation) });
        var simulation = await run.StageAsync<SimulationResult>(JobKind.Simulate, delays);
        result = result with { Simulation = simulation };
        if (!GoesOnAfter(simulation.Elapsed))
            return result;

        var clock = new StageClock(TimeSpan.Zero, left < ShortestLimit ? ShortestLimit : left);
        return result with { Execution = await SimulatedFleet.RunAsync(run.Id, delays, clock, run, services.Grains) };
    }

    private TimeSpan? LimitFor(ComputeOptions stage)
    {
        var share = left * ShareOfTimeLeft < ShortestLimit ? ShortestLimit : left * ShareOfTimeLeft;
        return share is null || stage.TimeLimit < share ? stage.TimeLimit : share;
    }

    private bool GoesOnAfter(TimeSpan spent)
    {
        left -= spent;
        return !run.Cancelled.IsCancellationRequested;
    }
}
