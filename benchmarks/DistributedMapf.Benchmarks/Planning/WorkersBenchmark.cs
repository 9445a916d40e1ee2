using System.CommandLine;

namespace DistributedMapf.Benchmarks.Planning;

internal sealed class WorkersBenchmark : PlanningCommand
{
    private const double SlowSeconds = 2;

    private readonly Option<string> dmapf;

    public WorkersBenchmark()
        : base("optimal-workers", "The optimal solver on one thread, two threads and two silos, where one thread takes over 2 s.", seconds: 10) =>
        dmapf = Executable("--dmapf", "The published dmapf.");

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        var program = parsed.GetRequiredValue(dmapf);
        List<(double Speedup, double SiloRatio)> ratios = [];
        Header("instance", "one thread, s", "two threads, s", "two silos, s", "speed-up", "silos / threads");
        foreach (var instance in instances)
        {
            var one = SolveRun.Optimal(program, instance, limit, "--workers", "1");
            if (one.Cost is null || one.Seconds <= SlowSeconds)
                continue;
            var two = SolveRun.Optimal(program, instance with { Cost = one.Cost }, 2 * limit, "--workers", "2");
            var silos = SolveRun.Optimal(program, instance with { Cost = one.Cost }, 2 * limit, "--workers", "2", "--silos", "2");
            ratios.Add((one.Seconds / two.Seconds, silos.Seconds / two.Seconds));
            Console.WriteLine($"| {instance} | {one.Seconds:0.0} | {two.Seconds:0.0} | {silos.Seconds:0.0} | {ratios[^1].Speedup:0.00} | {ratios[^1].SiloRatio:0.00} |");
        }

        Console.WriteLine($"| geometric mean | | | | {GeometricMean(ratios.Select(ratio => ratio.Speedup)):0.00} | {GeometricMean(ratios.Select(ratio => ratio.SiloRatio)):0.00} |");
    }
}
