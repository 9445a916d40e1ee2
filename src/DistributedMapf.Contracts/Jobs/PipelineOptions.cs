using System.Text.Json.Serialization;

namespace DistributedMapf;

/// <summary>How to plan, build the graph, simulate it and run it on agent grains, as one job.</summary>
public sealed record PipelineOptions
{
    /// <summary>Fewer runs would give no confidence interval.</summary>
    private const int FewestSeeds = 2;

    /// <summary>
    /// A limit on all stages together; null for none. Each stage may use two thirds of the time left, and the last
    /// all of it. A stage's own limit holds too. With neither, the automatic and anytime solvers plan for at most 30 s.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// How to plan. Rotations are forbidden whatever the problem's rules say, since real robots cannot follow them.
    /// </summary>
    public SolveOptions Solve { get; init; } = new();

    /// <summary>How to build the graph, whose model must not be lockstep.</summary>
    public GraphOptions Graph { get; init; } = new();

    /// <summary>How to simulate it. The run on agent grains meets the delays of the first seed.</summary>
    public SimulationOptions Simulation { get; init; } = new();

    /// <summary>
    /// The most moves to simulate; null for no limit. A large plan then gets fewer of the simulation's seeds, but at
    /// least two. A seed takes all of the plan's moves, and twice if the graph has pairs.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? MaxSimulatedMoves { get; init; }

    /// <summary>
    /// How many of the simulation's seeds to run once more, as a last stage, with new routes while the robots drive.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int ReplanSeeds { get; init; }

    /// <summary>
    /// The most planned moves to run with new routes; null for no limit. A large plan then gets fewer of those seeds,
    /// or none.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? MaxReplannedMoves { get; init; }

    /// <summary>
    /// How long the solvers that keep improving their plan may run when no option sets a limit. It is shorter than when
    /// they run alone, since more stages follow.
    /// </summary>
    internal TimeSpan? UsualPlanningLimit =>
        Solve.Solver is Solver.Auto or Solver.Anytime ? TimeSpan.FromSeconds(30) : null;

    /// <summary>How many seeds a graph is simulated with.</summary>
    internal int SeedsFor(ExecutionGraph graph)
    {
        var moves = graph.Routes.VisitCount - graph.Routes.AgentCount;
        var runsPerSeed = graph.PairArray.Length == 0 ? 1L : 2L;
        if (MaxSimulatedMoves is not { } most || moves == 0)
            return Simulation.Seeds;
        var seedsThatFit = Math.Max(FewestSeeds, most / (runsPerSeed * moves));
        return (int)Math.Min(Simulation.Seeds, seedsThatFit);
    }

    /// <summary>How many seeds a graph is run with new routes.</summary>
    internal int ReplanSeedsFor(ExecutionGraph graph)
    {
        var moves = Math.Max(1, graph.Routes.VisitCount - graph.Routes.AgentCount);
        return (int)Math.Min(Math.Min(ReplanSeeds, Simulation.Seeds), (MaxReplannedMoves / moves) ?? long.MaxValue);
    }

    internal void Check()
    {
        if (ReplanSeeds < 0)
            throw new InputException($"the number of seeds with new routes must be 0 or more, not {ReplanSeeds}");
        if (MaxReplannedMoves < 1)
            throw new InputException($"the most moves to replan must be at least 1, not {MaxReplannedMoves}");
        if (Simulation.Recorded is not null)
            throw new InputException("a whole run draws its delays from seeds; simulate its graph under recorded ones");
        if (MaxSimulatedMoves < 1)
            throw new InputException($"the most moves to simulate must be at least 1, not {MaxSimulatedMoves}");
        if (TimeLimit <= TimeSpan.Zero)
            throw new InputException("the time limit must be more than 0 seconds");
        Solve.Check();
        Graph.Check();
        Simulation.Check();
        if (Graph.Model == ExecutionModel.Lockstep)
            throw new InputException("agent grains cannot follow a lockstep graph; use the strict model");
    }
}
