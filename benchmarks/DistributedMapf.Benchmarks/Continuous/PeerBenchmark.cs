using System.CommandLine;
using System.Globalization;
using System.Xml.Linq;
using DistributedMapf.Benchmarks.Planning;
using DistributedMapf.Planning.Continuous;

namespace DistributedMapf.Benchmarks.Continuous;

/// <summary>Agents stay at their goals, as the peer's do. It waits for any length of time, so its plans can be cheaper.</summary>
internal sealed class PeerBenchmark : ContinuousCommand
{
    /// <summary>The peer prints six digits.</summary>
    private const double Precision = 1e-5;

    private readonly Option<string> list = new("--instances") { Description = "A table with a header and the tab-separated columns map, scenario, agents and moves.", Required = true };
    private readonly Option<string> peer = new("--peer") { Description = "Continuous-CBS's CCBS.", Required = true };
    private readonly Option<double> wait = new("--wait") { Description = "The length of our waits.", DefaultValueFactory = _ => 1 };

    public PeerBenchmark()
        : base("continuous-peer", "The optimal continuous solver beside PathPlanning/Continuous-CBS.")
    {
        Add(list);
        Add(peer);
        Add(wait);
    }

    protected override void Run(ParseResult parsed)
    {
        var rows = File.ReadLines(parsed.GetRequiredValue(list)).Skip(1).Select(line => line.Split('\t')).ToArray();
        var races = InParallel(rows, fields => Race(new(Data, fields[0], Whole(fields[1]), Whole(fields[2])), new() { Moves = Whole(fields[3]), Wait = parsed.GetValue(wait) }, parsed.GetRequiredValue(peer)));
        Header("map", "instances", "solved: ours", "solved: peer", "seconds where both do: ours", "peer", "our cost above the peer's: mean", "most", "ours cheaper", "same costs alone");
        foreach (var map in races.GroupBy(race => race.Map).Append(races.GroupBy(_ => "all").Single()))
        {
            var both = map.Where(race => race.Ours.Cost is not null && race.Theirs.Cost is not null).ToArray();
            var excess = both.Select(race => (race.Ours.Cost / race.Theirs.Cost) - 1).ToArray();
            Row(
                map.Key, $"{map.Count()}", $"{map.Count(race => race.Ours.Cost is not null)}", $"{map.Count(race => race.Theirs.Cost is not null)}",
                $"{both.Sum(race => race.Ours.Seconds):0.00}", $"{both.Sum(race => race.Theirs.Seconds):0.00}", $"{excess.Average():0.00%}", $"{excess.Max():0.00%}",
                $"{excess.Count(share => share < -Precision)}", $"{map.Count(race => Math.Abs((race.Ours.Alone / race.Theirs.Alone) - 1) < Precision)}");
        }

        static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }

    private (string Map, Outcome Ours, Outcome Theirs) Race(Instance instance, Motion motion, string program)
    {
        var read = instance.Read();
        var problem = new Problem(read.Map, read.Agents, new(Motion: motion));
        var result = Solve(problem, new() { Solver = Solver.Optimal });
        var paths = new Pathfinder(new(problem, motion), new(new(long.MaxValue)));
        var ours = new Outcome(result.Plan?.Cost, MoveGraph.Scale.ToUnits(Enumerable.Range(0, instance.Agents).Sum(paths.DistanceOf)), result.Elapsed.TotalSeconds);
        var theirs = RunPeer(problem, motion, program);
        Console.Error.WriteLine($"{instance}, {motion.Moves} moves: ours {ours}; peer {theirs}");
        return (instance.Map, ours, theirs);
    }

    /// <summary>With the strongest settings of its example.</summary>
    private Outcome RunPeer(Problem problem, Motion motion, string program)
    {
        using var files = new Testing.Scratch();
        var map = problem.Map;
        var cells = Enumerable.Range(0, map.Height).Select(y => new XElement("row", string.Join(' ', Enumerable.Range(0, map.Width).Select(x => map.IsFree(new(x, y)) ? 0 : 1))));
        var tasks = problem.Agents.Select(agent => new XElement("agent", new XAttribute("start_i", agent.Start.Y), new XAttribute("start_j", agent.Start.X), new XAttribute("goal_i", agent.Goal.Y), new XAttribute("goal_j", agent.Goal.X)));
        (string Name, object Value)[] settings =
            [("use_cardinal", true), ("use_disjoint_splitting", true), ("hlh_type", 2), ("connectedness", int.Log2(motion.Moves)), ("focal_weight", 1), ("agent_size", 0.353553), ("timelimit", Limit), ("precision", "0.0000001")];
        string[] arguments =
        [
            Save("map.xml", new XElement("map", new XElement("width", map.Width), new XElement("height", map.Height), new XElement("grid", cells))),
            Save("task.xml", tasks),
            Save("config.xml", new XElement("algorithm", settings.Select(setting => new XElement(setting.Name, setting.Value)))),
        ];
        var lines = TimedProcess.Run(program, arguments, TimeSpan.FromSeconds(Limit + 30)).Output.Split('\n');
        return new(lines.Any(line => line.EndsWith("found: true", StringComparison.Ordinal)) ? Figure("Flowtime: ") : null, Figure("Initial Cost: "), Figure("Runtime: "));

        string Save(string name, object content) => files.Write(name, new XElement("root", content).ToString());

        double Figure(string label) => lines.FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal)) is { } line ? double.Parse(line[label.Length..], CultureInfo.InvariantCulture) : double.NaN;
    }

    /// <summary>The cost of a plan if one was found, the sum of the agents' costs when alone, and the time of the search.</summary>
    private sealed record Outcome(double? Cost, double Alone, double Seconds);
}
