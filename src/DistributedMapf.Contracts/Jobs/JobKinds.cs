namespace DistributedMapf.Contracts;

/// <summary>The types that go with each kind of job.</summary>
internal static class JobKinds
{
    /// <exception cref="InputException">The kind is unknown.</exception>
    public static (Type Request, Type Result) TypesOf(JobKind kind) => kind switch
    {
        JobKind.Solve => (typeof(SolveRequest), typeof(SolveResult)),
        JobKind.Graph => (typeof(GraphRequest), typeof(GraphResult)),
        JobKind.Simulate => (typeof(SimulationRequest), typeof(SimulationResult)),
        JobKind.Pipeline => (typeof(PipelineRequest), typeof(PipelineResult)),
        JobKind.Deliver => (typeof(DeliveryRequest), typeof(DeliveryResult)),
        JobKind.Replan => (typeof(ReplanRequest), typeof(ReplanResult)),
        _ => throw new InputException($"{kind} is not a kind of job"),
    };

    public static string Name(this JobKind kind) => kind.ToString().ToLowerInvariant();
}
