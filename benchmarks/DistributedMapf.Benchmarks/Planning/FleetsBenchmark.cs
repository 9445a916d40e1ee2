using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Benchmarks.Planning;

internal sealed class FleetsBenchmark : PlanningCommand
{
    private readonly Option<string> dmapf;
    private readonly Option<string> peer;

    public FleetsBenchmark()
        : base("fleets", "The anytime solver beside lacam3, each with all cores: the cost at the limit, and the time to a first plan.", seconds: 10)
    {
        dmapf = Executable("--dmapf", "The published dmapf.");
        peer = Executable("--peer", "lacam3's main.");
    }

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        Header("instance", "lower bound", "cost: ours", "cost: peer", "delay ratio", "first plan, s: ours", "first plan, s: peer");
        foreach (var instance in instances)
        {
            var theirs = RunPeer(parsed.GetRequiredValue(peer), instance, limit);
            var ours = SolveRun.Of(parsed.GetRequiredValue(dmapf), instance, limit, "--solver", "anytime");
            var theirCost = theirs.GetValueOrDefault("solved") == 1 ? theirs["soc"] : (double?)null;
            Console.WriteLine(
                $"| {instance} | {ours.LowerBound:N0} | {ours.Cost:N0} | {theirCost:N0} | {(ours.Cost - ours.LowerBound) / (theirCost - ours.LowerBound):0.00} " +
                $"| {ours.FirstPlanSeconds:0.00} | {(theirCost is null ? null : theirs["comp_time_initial_solution"] / 1000):0.0} |");
        }
    }

    /// <summary>The numbers at the head of its result file, by name.</summary>
    private static Dictionary<string, double> RunPeer(string peer, Instance instance, double limit)
    {
        var output = Path.GetTempFileName();
        try
        {
            TimedProcess.Run(peer, ["-m", instance.MapFile, "-i", instance.ScenarioFile, "-N", instance.AgentsText, "-t", limit.ToString(CultureInfo.InvariantCulture), "-o", output, "-l"], TimeSpan.FromSeconds(limit + 60));
            return File.ReadLines(output).Select(line => line.Split('=')).Where(pair => pair.Length == 2 && double.TryParse(pair[1], out _) && !pair[1].Contains(',', StringComparison.Ordinal))
                .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));
        }
        finally
        {
            File.Delete(output);
        }
    }
}
