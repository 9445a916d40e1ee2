using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Benchmarks.Planning;

internal sealed class BoundedBenchmark : PlanningCommand
{
    private readonly Option<double> bound = new("--bound") { Description = "The factor.", DefaultValueFactory = _ => 1.2 };
    private readonly Option<string> dmapf;
    private readonly Option<string> peer;

    public BoundedBenchmark()
        : base("bounded", "The bounded solver beside EECBS, as whole processes.", seconds: 20)
    {
        Add(bound);
        dmapf = Executable("--dmapf", "The published dmapf.");
        peer = Executable("--peer", "EECBS's eecbs.");
    }

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        var factor = parsed.GetValue(bound).ToString(CultureInfo.InvariantCulture);
        List<double> speedups = [];
        Header("instance", "peer, s", "ours with 1 worker, s", "with all cores, s", "speed-up with 1 worker", "cost: peer", "cost: ours");
        foreach (var instance in instances)
        {
            var theirs = TimedProcess.Run(
                parsed.GetRequiredValue(peer),
                ["-m", instance.MapFile, "-a", instance.ScenarioFile, "-k", instance.AgentsText, "-t", limit.ToString(CultureInfo.InvariantCulture), $"--suboptimality={factor}"],
                TimeSpan.FromSeconds(limit + 0.1));
            var theirCost = theirs.Output.Split("Succeed,") is [_, var rest] ? long.Parse(rest.Split(',')[0], CultureInfo.InvariantCulture) : (long?)null;
            string[] flags = ["--solver", "bounded", "--bound", factor];
            var one = SolveRun.Of(parsed.GetRequiredValue(dmapf), instance, limit, [.. flags, "--workers", "1"]);
            var all = SolveRun.Of(parsed.GetRequiredValue(dmapf), instance, limit, flags);
            speedups.Add(theirs.Seconds / one.Process.Seconds);
            Console.WriteLine(
                $"| {instance} | {Time(theirs, theirCost is not null)} | {Time(one.Process, one.IsProved)} | {Time(all.Process, all.IsProved)} | {speedups[^1]:0.0} | {theirCost:N0} | {one.Cost:N0} |");
        }

        Console.WriteLine($"| geometric mean | | | | {GeometricMean(speedups):0.0} | | |");
    }

    private static string Time(TimedProcess process, bool solved) => solved ? $"{process.Seconds:0.00}" : $"over {process.Seconds:0}";
}
