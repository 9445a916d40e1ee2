using System.Text.Json.Serialization;

namespace DistributedMapf;

/// <summary>
/// How to simulate a graph's robots when they get new routes while they drive. Several runs are shared among the
/// workers, and their result does not depend on how many those are. A single run has every worker make repairs.
/// </summary>
public sealed record ReplanOptions : ComputeOptions
{
    private const int MostLookahead = 1000;
    private const int MostEffort = 1000;

    /// <summary>
    /// How many runs to make, each with its own delays: those of <see cref="ComputeOptions.Seed"/> and the seeds after
    /// it.
    /// </summary>
    public int Seeds { get; init; } = 10;

    /// <summary>How agents run late.</summary>
    public DelayModel Delays { get; init; } = new();

    /// <summary>The delays of a single run, in place of <see cref="Seeds"/> and <see cref="Delays"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RecordedDelays? Recorded { get; init; }

    /// <summary>The robots that stop for good, in every run.</summary>
    public IReadOnlyList<Breakdown> Breakdowns { get; init; } = [];

    /// <summary>How many places beyond its last report a robot is cleared. What is cleared never changes.</summary>
    public int Lookahead { get; init; } = 2;

    /// <summary>
    /// How much each worker searches in a step, as a multiple of the usual. It is counted in work, so that a run does
    /// not depend on the machine's speed. With 0 no route is repaired.
    /// </summary>
    public double Effort { get; init; } = 1;

    /// <summary>Whether the result is to hold the first run, as <see cref="ReplanResult.Trace"/>.</summary>
    public bool Trace { get; init; }

    internal int RunCount => Recorded is null ? Seeds : 1;

    internal override void Check()
    {
        base.Check();
        new SimulationOptions { Seeds = Seeds, Delays = Delays }.Check();
        if (Lookahead is < 1 or > MostLookahead)
            throw new InputException($"the lookahead must be 1 to {MostLookahead} places, not {Lookahead}");
        if (Effort is not (>= 0 and <= MostEffort))
            throw new InputException($"the effort must be 0 to {MostEffort}, not {Prose.Figure(Effort)}");
        if (Breakdowns is null)
            throw new InputException("the list of breakdowns is missing");
        foreach (var breakdown in Breakdowns)
        {
            if (breakdown.Step < 1)
                throw new InputException($"a breakdown must be in step 1 or later, not {breakdown.Step}");
        }
    }

    /// <exception cref="InputException">The delays or the breakdowns are for other agents than the graph's.</exception>
    internal void CheckFor(ExecutionGraph graph)
    {
        Recorded?.CheckFor(graph);
        HashSet<int> broken = [];
        foreach (var (agent, _) in Breakdowns)
        {
            if ((uint)agent >= graph.Names.Count)
                throw new InputException($"a breakdown must be of agent 0 to {graph.Names.Count - 1}, not {agent}");
            if (!broken.Add(agent))
                throw new InputException($"agent {graph.Names[agent]} breaks down twice; keep one");
        }
    }
}
