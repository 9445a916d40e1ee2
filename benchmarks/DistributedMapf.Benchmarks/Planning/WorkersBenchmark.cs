using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Benchmarks.Planning;

/// <summary>
/// The size of a tree varies severalfold with the seed, and a list of solved instances favours the seed that solved
/// them. So each time is a geometric mean over other seeds, and the nodes expanded in a second are given beside it.
/// </summary>
internal sealed class WorkersBenchmark : PlanningCommand
{
    private static readonly string[][] Settings = [["--workers", "1"], ["--workers", "2"], ["--workers", "2", "--silos", "2"]];

    private readonly Option<int> seeds = new("--seeds") { Description = "How many seeds, from 1.", DefaultValueFactory = _ => 3 };
    private readonly Option<string> dmapf;

    public WorkersBenchmark()
        : base("optimal-workers", "The optimal solver on one thread, two threads and two silos. A run that is stopped counts with its limit.", seconds: 15)
    {
        Add(seeds);
        dmapf = Executable("--dmapf", "The published dmapf.");
    }

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        List<SolveRun[]> all = [];
        Header("instance", "one thread, s", "two threads, s", "two silos, s", "speed-up", "in nodes a second", "silos / threads", "stopped");
        foreach (var instance in instances)
        {
            var runs = Enumerable.Range(1, parsed.GetValue(seeds))
                .Select(seed => Array.ConvertAll(Settings, flags => SolveRun.Optimal(parsed.GetRequiredValue(dmapf), instance, limit, [.. flags, "--seed", seed.ToString(CultureInfo.InvariantCulture)])))
                .ToList();
            all.AddRange(runs);
            Row(instance.ToString(), runs);
        }

        Row("all", all);
    }

    private static void Row(string name, List<SolveRun[]> runs)
    {
        var times = Enumerable.Range(0, Settings.Length).Select(setting => GeometricMean(runs.Select(run => run[setting].Seconds))).ToArray();
        var stopped = Enumerable.Range(0, Settings.Length).Select(setting => runs.Count(run => run[setting].Cost is null));
        Console.WriteLine(
            $"| {name} | {times[0]:0.0} | {times[1]:0.0} | {times[2]:0.0} | {times[0] / times[1]:0.00} " +
            $"| {GeometricMean(runs.Select(run => run[1].NodesPerSecond / run[0].NodesPerSecond)):0.00} | {times[2] / times[1]:0.00} | {string.Join(", ", stopped)} |");
    }
}
