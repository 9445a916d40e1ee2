using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>A benchmark over a list of instances.</summary>
internal abstract class PlanningBenchmark : Benchmark
{
    private readonly Option<string> data = Flag.Data();
    private readonly Option<string> table =
        Flag.Required<string>("--instances", "A table of map, scenario, agents and, if known, optimal cost.");

    private readonly Option<double> timeLimit;

    protected PlanningBenchmark(string name, string description, double defaultSeconds)
        : base(name, description)
    {
        timeLimit = Flag.WithDefault("--time-limit", "Seconds for each run.", defaultSeconds);
        Add(data);
        Add(table);
        Add(timeLimit);
    }

    protected double LimitSeconds => ValueOf(timeLimit);

    protected List<Instance> ReadInstances()
    {
        List<Instance> instances = [];
        foreach (var (instance, costText) in Instance.ReadTable(ValueOf(data), ValueOf(table)))
            instances.Add(long.TryParse(costText, out var cost) ? instance with { Cost = cost } : instance);
        return instances;
    }
}
