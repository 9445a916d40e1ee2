namespace DistributedMapf.Grains;

/// <summary>
/// Plans, builds the graph, simulates it, runs it on agent grains and simulates it with new routes, sharing one time
/// limit among those stages.
/// </summary>
internal sealed class PipelineRunner(PipelineRequest request, JobRun run, JobServices services)
{
    /// <summary>Each stage but the last may use this much of the time that is left.</summary>
    private const double ShareOfTimeLeft = 2.0 / 3;

    private const long LargeHeapBytes = 512 << 20;

    /// <summary>
    /// A stage gets this much even when those before it overran, so that a plan always comes with a safe graph.
    /// </summary>
    private static readonly TimeSpan ShortestLimit = TimeSpan.FromMilliseconds(100);

    private readonly Problem problem = new(
        request.Problem.Map, request.Problem.Agents, request.Problem.Rules with { Rotations = Rotations.Forbid });
    private TimeSpan? timeLeft = request.Options.TimeLimit;
    private volatile FinishedStages? soFar;
    private ExecutionResult? execution;

    /// <summary>Null until there is a plan. Any thread may read it.</summary>
    public FinishedStages? SoFar => soFar;

    public async Task<PipelineResult> RunAsync()
    {
        var options = request.Options;
        var solveOptions = options.Solve with { TimeLimit = LimitFor(options.Solve) ?? options.UsualPlanningLimit };
        var solve = await run.StageAsync<SolveResult>(JobKind.Solve, new SolveRequest(problem, solveOptions));
        timeLeft -= solve.Elapsed;
        if (solve.Plan is null || run.Cancelled.IsCancellationRequested)
            return ResultFrom(solve);
        EndStage(solve);

        var graphOptions = options.Graph with { TimeLimit = LimitFor(options.Graph) };
        var graph = await run.StageAsync<GraphResult>(JobKind.Graph, new GraphRequest(solve.Plan, graphOptions));
        timeLeft -= graph.Elapsed;
        if (run.Cancelled.IsCancellationRequested)
            return ResultFrom(solve);
        EndStage(solve);

        var simulationOptions = options.Simulation with
        {
            TimeLimit = LimitFor(options.Simulation),
            Seeds = options.SeedsFor(graph.Graph),
        };
        var simulationRequest = new SimulationRequest(graph.Graph, simulationOptions);
        var simulation = await run.StageAsync<SimulationResult>(JobKind.Simulate, simulationRequest);
        timeLeft -= simulation.Elapsed;
        if (run.Cancelled.IsCancellationRequested)
            return ResultFrom(solve);
        EndStage(solve);

        var replanSeeds = options.ReplanSeedsFor(graph.Graph);
        var executionLimit = replanSeeds > 0 ? timeLeft * ShareOfTimeLeft : timeLeft;
        var clock = new StageClock(TimeSpan.Zero, AtLeastShortestLimit(executionLimit), services.Time);
        execution = await SimulatedFleet.RunAsync(run.Id, simulationRequest, clock, run, services);
        timeLeft -= execution.Elapsed;
        if (replanSeeds == 0 || execution.Status == RunStatus.Cancelled)
            return ResultFrom(solve);

        var replanRequest = new ReplanRequest(graph.Graph, problem.Map, ReplanOptionsFor(replanSeeds));
        var replan = await run.LastStageAsync<ReplanResult>(JobKind.Replan, replanRequest);
        return ResultFrom(solve) with { Replan = replan };
    }

    /// <summary>The stages that were finished when a later one failed; null if there are none.</summary>
    public PipelineResult? ResultAfter(JobFaultException fault) =>
        run.FinishedStage<SolveResult>(JobKind.Solve) is { } solve
            ? ResultFrom(solve) with { Failure = fault.Failure, Error = fault.Message }
            : null;

    private static TimeSpan? AtLeastShortestLimit(TimeSpan? limit) => limit < ShortestLimit ? ShortestLimit : limit;

    /// <summary>
    /// Offers the stages so far to clients, and frees what the last has left. The collector would otherwise let the
    /// heap grow on from there, so that the stages' memory would add up. It works in the background, as robots may be
    /// waiting for this silo.
    /// </summary>
    private void EndStage(SolveResult solve)
    {
        soFar = new(ResultFrom(solve));
        if (GC.GetTotalMemory(forceFullCollection: false) > LargeHeapBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
    }

    private PipelineResult ResultFrom(SolveResult solve) => new()
    {
        Problem = problem,
        Options = request.Options,
        Solve = solve,
        Graph = run.FinishedStage<GraphResult>(JobKind.Graph),
        Simulation = run.FinishedStage<SimulationResult>(JobKind.Simulate),
        Execution = execution,
    };

    /// <summary>The delays are the simulation's, so that the policies can be compared and shown side by side.</summary>
    private ReplanOptions ReplanOptionsFor(int seeds) => new()
    {
        TimeLimit = AtLeastShortestLimit(timeLeft),
        Seed = request.Options.Simulation.Seed,
        Workers = request.Options.Simulation.Workers,
        Seeds = seeds,
        Delays = request.Options.Simulation.Delays,
        Trace = true,
    };

    /// <summary>
    /// The shorter of the stage's own limit and its share of the pipeline's; null if there is neither.
    /// </summary>
    private TimeSpan? LimitFor(ComputeOptions stage)
    {
        var share = AtLeastShortestLimit(timeLeft * ShareOfTimeLeft);
        return share is null || stage.TimeLimit < share ? stage.TimeLimit : share;
    }
}
