namespace DistributedMapf;

/// <summary>
/// The outcome of each stage of a pipeline. A stage is null if there was no plan, the job was cancelled before it, or
/// it or an earlier one failed. In the result so far of a running job, it is null until it has ended.
/// </summary>
public sealed record PipelineResult
{
    /// <summary>The problem as it was solved, so that the result can be shown without its files.</summary>
    public required Problem Problem { get; init; }

    /// <summary>The options that the job was given.</summary>
    public required PipelineOptions Options { get; init; }

    /// <summary>The plan.</summary>
    public required SolveResult Solve { get; init; }

    /// <summary>Its execution graph.</summary>
    public GraphResult? Graph { get; init; }

    /// <summary>The graph's behaviour under delays.</summary>
    public SimulationResult? Simulation { get; init; }

    /// <summary>One run of the graph on agent grains.</summary>
    public ExecutionResult? Execution { get; init; }

    /// <summary>
    /// The first of the simulation's runs once more, with new routes; also null if the options left it no seed.
    /// </summary>
    public ReplanResult? Replan { get; init; }

    /// <summary>Why the first stage that is null failed; null if none did.</summary>
    public JobFailure? Failure { get; init; }

    /// <summary>What went wrong in that stage, in words.</summary>
    public string? Error { get; init; }
}

/// <summary>One run of simulated robots, each of which moved only when its agent grain cleared it.</summary>
public sealed record ExecutionResult
{
    /// <summary>How the run ended.</summary>
    public RunStatus Status { get; init; }

    /// <summary>
    /// For each agent, the step at which it reached each index of its route; shorter than the route if the run was
    /// stopped.
    /// </summary>
    public required IReadOnlyList<IReadOnlyList<long>> Arrivals { get; init; }

    /// <summary>The indices of the agents that were subject to delays.</summary>
    public required IReadOnlyList<int> Delayed { get; init; }

    /// <summary>The running time.</summary>
    public TimeSpan Elapsed { get; init; }
}
