using System.Text;
using System.Text.Json.Serialization;
using DistributedMapf.Contracts;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>A job to submit. Its kind decides its other fields.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(SolveBody), "solve")]
[JsonDerivedType(typeof(GraphBody), "graph")]
[JsonDerivedType(typeof(SimulateBody), "simulate")]
[JsonDerivedType(typeof(PipelineBody), "pipeline")]
[JsonDerivedType(typeof(DeliverBody), "deliver")]
[JsonDerivedType(typeof(ReplanBody), "replan")]
internal abstract record JobBody
{
    public static string KindRule { get; } =
        $"a job needs one \"kind\": {string.Join(", ", Enum.GetValues<JobKind>().Select(kind => kind.Name()))}";

    /// <exception cref="InputException">A file in the body is wrong.</exception>
    public abstract (JobKind Kind, IJobRequest Request) ToRequest();

    /// <summary>A field that holds a file's text, which messages call by the field's name.</summary>
    protected static InputFile FileOf(string field, string text) => new(field, Encoding.UTF8.GetBytes(text));
}

/// <summary>A job that starts from a map and its agents.</summary>
internal abstract record ProblemBody : JobBody
{
    /// <summary>The text of a map file.</summary>
    public required string Map { get; init; }

    /// <summary>The text of a scenario file; or give agents.</summary>
    public string? Scenario { get; init; }

    /// <summary>How many agents to take from the top; null for all.</summary>
    public int? Count { get; init; }

    /// <summary>The agents; or give a scenario.</summary>
    public IReadOnlyList<Agent?>? Agents { get; init; }

    /// <summary>The variant of the problem.</summary>
    public Rules Rules { get; init; }

    protected Problem ToProblem()
    {
        if (Count < 1 || Count > Agents?.Count)
            throw new InputException($"count must be from 1 to the number of agents, not {Count}");
        var map = FileOf("map", Map);
        var scenario = Agents is null && Scenario is not null ? FileOf("scenario", Scenario) : null;
        var source = new ProblemSource(map, scenario);

        // Some formats of maps hold the agents too.
        var hasNoAgents = Agents is null && Scenario is null && source.AgentCount == 0;
        var hasBoth = Agents is not null && Scenario is not null;
        if (hasNoAgents || hasBoth)
            throw new InputException("give either a scenario or agents");
        if (Agents is null)
            return source.ToProblem(Count, Rules);
        var agents = Agents
            .Take(Count ?? Agents.Count)
            .Select(agent => agent ?? throw new InputException("each agent needs a name, a start and a goal"));
        return source.WithAgents(agents, Rules);
    }
}

/// <summary>Plans collision-free paths.</summary>
internal sealed record SolveBody : ProblemBody
{
    /// <summary>How to plan.</summary>
    public SolveOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest() => (JobKind.Solve, new SolveRequest(ToProblem(), Options));
}

/// <summary>Turns a plan into an execution graph.</summary>
internal sealed record GraphBody : JobBody
{
    /// <summary>The plan.</summary>
    public required Plan Plan { get; init; }

    /// <summary>What to build, and how.</summary>
    public GraphOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest() => (JobKind.Graph, new GraphRequest(Plan, Options));
}

/// <summary>Runs a graph under random delays.</summary>
internal sealed record SimulateBody : JobBody
{
    /// <summary>The graph.</summary>
    public required ExecutionGraph Graph { get; init; }

    /// <summary>The delays, and how many runs to make.</summary>
    public SimulationOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest() => (JobKind.Simulate, new SimulationRequest(Graph, Options));
}

/// <summary>Runs a graph's robots under delays, and gives them new routes while they drive.</summary>
internal sealed record ReplanBody : JobBody
{
    /// <summary>The graph.</summary>
    public required ExecutionGraph Graph { get; init; }

    /// <summary>The text of the map file that it was planned on.</summary>
    public required string Map { get; init; }

    /// <summary>The delays, how many runs to make, and how hard to search.</summary>
    public ReplanOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest()
    {
        var map = new ProblemSource(FileOf("map", Map), agentsFile: null).Map;
        return (JobKind.Replan, new ReplanRequest(Graph, map, Options));
    }
}

/// <summary>Plans, builds the graph, simulates it, and drives simulated robots along it.</summary>
internal sealed record PipelineBody : ProblemBody
{
    /// <summary>The options of each stage.</summary>
    public PipelineOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest() => (JobKind.Pipeline, new PipelineRequest(ToProblem(), Options));
}

/// <summary>Schedules pickups and deliveries on a site.</summary>
internal sealed record DeliverBody : JobBody
{
    /// <summary>The site.</summary>
    public required Site Site { get; init; }

    /// <summary>The tasks; or give a table.</summary>
    public IReadOnlyList<DeliveryTask?>? Tasks { get; init; }

    /// <summary>The text of a table of tasks; or give tasks.</summary>
    public string? Table { get; init; }

    /// <summary>The fleet sizes to try, the method, and how long actions take.</summary>
    public DeliveryOptions Options { get; init; } = new();

    public override (JobKind, IJobRequest) ToRequest() => (JobKind.Deliver, new DeliveryRequest(ToProblem(), Options));

    private DeliveryProblem ToProblem() => (Tasks, Table) switch
    {
        ({ } tasks, null) => new(
            Site,
            tasks.Select(task => task ?? throw new InputException("each task needs a pickup and a delivery"))),
        (null, { } table) => TaskTable.Read(FileOf("table", table), Site),
        _ => throw new InputException("give either a table or tasks"),
    };
}
