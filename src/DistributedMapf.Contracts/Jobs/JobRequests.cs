namespace DistributedMapf.Contracts;

/// <summary>The input of a job, or of one stage of a pipeline.</summary>
internal interface IJobRequest
{
    /// <summary>The most workers to use, over all silos; null for all.</summary>
    int? Workers { get; }

    /// <summary>What was skipped in the input's files, and what in it will mislead.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <exception cref="InputException">An option is out of range.</exception>
    void Check();
}

internal sealed record SolveRequest(Problem Problem, SolveOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Workers;

    IReadOnlyList<string> IJobRequest.Warnings => Problem.Warnings;

    public void Check() => Options.Check();
}

internal sealed record GraphRequest(Plan Plan, GraphOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Workers;

    IReadOnlyList<string> IJobRequest.Warnings => Plan.Warnings;

    public void Check() => Options.Check();
}

internal sealed record SimulationRequest(ExecutionGraph Graph, SimulationOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Workers;

    IReadOnlyList<string> IJobRequest.Warnings => [.. Graph.Warnings, .. Options.Recorded?.Warnings ?? []];

    public void Check()
    {
        Options.Check();
        Options.Recorded?.CheckFor(Graph);
    }
}

internal sealed record ReplanRequest(ExecutionGraph Graph, Map Map, ReplanOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Workers;

    IReadOnlyList<string> IJobRequest.Warnings =>
        [.. Graph.Warnings, .. Map.Warnings, .. Options.Recorded?.Warnings ?? []];

    public void Check()
    {
        Options.Check();
        Options.CheckFor(Graph);
    }
}

internal sealed record PipelineRequest(Problem Problem, PipelineOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Solve.Workers;

    IReadOnlyList<string> IJobRequest.Warnings => Problem.Warnings;

    public void Check()
    {
        Options.Check();
        if (Problem.Rules.AtGoal != AtGoal.Stay)
        {
            throw new InputException(
                $"in an execution graph agents stay at their goals, so a whole run cannot let them vanish; "
                + $"{Mention.Solve} can");
        }

        if (Problem.Rules.Motion is not null)
        {
            throw new InputException(
                $"a continuous plan cannot become an execution graph, so a whole run needs discrete time; "
                + $"{Mention.Solve} can plan in continuous time");
        }
    }
}

internal sealed record DeliveryRequest(DeliveryProblem Problem, DeliveryOptions Options) : IJobRequest
{
    int? IJobRequest.Workers => Options.Workers;

    IReadOnlyList<string> IJobRequest.Warnings => Problem.Warnings;

    public void Check() => Options.Check(Problem.Site);
}
