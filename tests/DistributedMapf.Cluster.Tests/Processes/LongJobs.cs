using DistributedMapf.Execution;
using DistributedMapf.Planning;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// A search and a BTPG, grown until each takes this machine long enough for a fault to strike in its middle.
/// </summary>
public sealed class LongJobs
{
    /// <summary>Processor time, which the machine's load does not change.</summary>
    private static readonly TimeSpan LongEnough = TimeSpan.FromSeconds(3);

    public LongJobs()
    {
        // Two cells more make the search four times as long.
        var length = 12;
        var onOneWorker = Instances.PlainSearch with { Workers = 1 };
        while (Timed(() => Planner.Solve(Instances.Corridor(length), onOneWorker)).Spent < LongEnough / 4)
            length++;

        Problem = Instances.Corridor(length + 2);
        Cost = Instances.CorridorCost(length + 2);

        var steps = 135;
        TimeSpan spent;
        do
        {
            steps += steps / 3;
            var plan = Instances.Roaming(agents: 100, steps, side: 48);
            Plan = plan;
            (Undisturbed, spent) = Timed(() => GraphBuilder.Build(plan));
        }
        while (spent < LongEnough);
    }

    public Problem Problem { get; }

    public long Cost { get; }

    public Plan Plan { get; }

    public GraphResult Undisturbed { get; }

    public void AssertOptimal(Plan? plan)
    {
        Assert.NotNull(plan);
        Assert.Equal(Cost, plan.Cost);
        Assert.Empty(PlanValidator.FindFaults(Problem, plan));
    }

    public void AssertUndisturbed(ExecutionGraph graph)
    {
        Assert.NotEmpty(graph.Pairs);
        Assert.Equal(Undisturbed.Graph.Pairs, graph.Pairs);
        Assert.Equal(Undisturbed.Graph.Edges, graph.Edges);
    }

    private static (T Result, TimeSpan Spent) Timed<T>(Func<T> compute)
    {
        var before = Environment.CpuUsage.TotalTime;
        return (compute(), Environment.CpuUsage.TotalTime - before);
    }
}
