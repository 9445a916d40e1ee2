using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>Groups the benchmarks of docs/benchmarks/cluster.md and live-execution.md.</summary>
internal sealed class ClusterCommand : Command
{
    public static readonly Option<string> Dmapf = new("--dmapf")
    {
        Description = "The published program.",
        DefaultValueFactory = _ => "artifacts/dmapf/dmapf",
        Recursive = true,
    };

    public ClusterCommand()
        : base("cluster", "Recovery from faults, load, the cost of spreading work, and live execution.")
    {
        Add(Dmapf);
        Add(new RecoveryBenchmark());
        Add(new LoadBenchmark());
        Add(new ScalingBenchmark());
        Add(new LiveBenchmark());
        Add(new BesideLargeJobsBenchmark());
    }
}
