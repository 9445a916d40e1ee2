using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Benchmarks.Continuous;

/// <summary>The method of Walker, Sturtevant and Felner: add agents until the time limit is not enough.</summary>
internal sealed class FleetsBenchmark : ContinuousCommand
{
    private const double PaperScenarios = 25;

    /// <summary>With the paper's totals from its Tables 1 and 4, in the order of the maps.</summary>
    private static readonly Column[] Columns =
    [
        new(Solver.Optimal, DiscConstraints.Tab, 8, [599, 773, 383, 954]),
        new(Solver.Optimal, DiscConstraints.Tma, 32, [471, 605, 309, 627]),
        new(Solver.Greedy, DiscConstraints.Tcp, 8, [2147, 2657, 1163, 3161]),
        new(Solver.Greedy, DiscConstraints.Tcp, 32, [2121, 2435, 1092, 3235]),
    ];

    private readonly Option<Solver?> solver = new("--solver") { Description = "Only optimal, or only greedy." };
    private readonly Option<int> step = new("--step") { Description = "How many agents to add at a time.", DefaultValueFactory = _ => 1 };
    private readonly Option<double?> ceiling = new("--ceiling") { Description = "Stop adding at this many times the paper's mean." };
    private readonly Option<string?> log = new("--log") { Description = "Notes each search. A later run skips those that it holds, unless one failed under a shorter limit." };
    private readonly Lock logging = new();

    public FleetsBenchmark()
        : base("continuous-fleets", "The most agents that the continuous solvers plan within the time limit, beside the biclique paper's.")
    {
        Add(solver);
        Add(step);
        Add(ceiling);
        Add(log);
    }

    protected override void Run(ParseResult parsed)
    {
        var logFile = parsed.GetValue(log);
        var earlier = (File.Exists(logFile) ? File.ReadAllLines(logFile) : []).Select(line => line.Split('\t')).ToLookup(fields => fields[0], fields => (Solved: bool.Parse(fields[1]), Seconds: double.Parse(fields[2], CultureInfo.InvariantCulture)));
        var series = (from column in Columns where column.Solver == (parsed.GetValue(solver) ?? column.Solver) from map in Maps from scenario in Scenarios select (column, map, scenario)).ToArray();
        var reached = InParallel(series, one =>
        {
            var most = (int)Math.Min(RowsOf(one.map, one.scenario), Math.Ceiling(parsed.GetValue(ceiling) * one.column.PaperMean(one.map) ?? int.MaxValue));
            var agents = 0;
            while (agents < most && Math.Min(most, agents + parsed.GetValue(step)) is var more && Solves(one.column, one.map, one.scenario, more))
                agents = more;
            return (Agents: agents, IsCapped: agents == most);
        });

        Header("constraints, moves", "map", "agents in scenarios 1 to 5", "mean", "paper");
        foreach (var row in series.Zip(reached).GroupBy(entry => (entry.First.column, entry.First.map), entry => entry.Second))
            Row(row.Key.column.Name, row.Key.map, string.Join(", ", row.Select(end => $"{end.Agents}{(end.IsCapped ? "+" : "")}")), $"**{row.Average(end => end.Agents):0.0}**", $"{row.Key.column.PaperMean(row.Key.map):0.0}");

        bool Solves(Column column, string map, int scenario, int agents)
        {
            var key = $"{column.Name}, {map}, {scenario}, {agents}";
            foreach (var (wasSolved, seconds) in earlier[key].Where(run => run.Solved || run.Seconds >= Limit))
                return wasSolved && seconds <= Limit;
            var result = Solve(Read(new(Data, map, scenario, agents), column.Moves, AtGoal.Vanish), new() { Solver = column.Solver, Constraints = column.Kind });
            lock (logging)
            {
                if (logFile is not null)
                    File.AppendAllText(logFile, $"{key}\t{result.Plan is not null}\t{result.Elapsed.TotalSeconds:0.000}\n");
            }

            return result.Plan is not null && result.Elapsed.TotalSeconds <= Limit;
        }
    }

    private sealed record Column(Solver Solver, DiscConstraints Kind, int Moves, int[] PaperTotals)
    {
        public string Name => $"{Kind.ToString().ToUpperInvariant()}, {Moves}";

        public double PaperMean(string map) => PaperTotals[Array.IndexOf(Maps, map)] / PaperScenarios;
    }
}
