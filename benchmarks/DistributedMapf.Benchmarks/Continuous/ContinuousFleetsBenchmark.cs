using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>The method of Walker, Sturtevant and Felner: add agents until the time limit is not enough.</summary>
internal sealed class ContinuousFleetsBenchmark : ContinuousBenchmark
{
    private const double PaperScenarios = 25;

    /// <summary>With the paper's totals from its Tables 1 and 4, in the order of the maps.</summary>
    private static readonly Variant[] Variants =
    [
        new(Solver.Optimal, DiscConstraints.Tab, 8, [599, 773, 383, 954]),
        new(Solver.Optimal, DiscConstraints.Tma, 32, [471, 605, 309, 627]),
        new(Solver.Greedy, DiscConstraints.Tcp, 8, [2147, 2657, 1163, 3161]),
        new(Solver.Greedy, DiscConstraints.Tcp, 32, [2121, 2435, 1092, 3235]),
    ];

    private readonly Option<Solver?> solver = Flag.Optional<Solver?>("--solver", "Only optimal, or only greedy.");
    private readonly Option<int> step = Flag.WithDefault("--step", "How many agents to add at a time.", 1);
    private readonly Option<double?> ceiling =
        Flag.Optional<double?>("--ceiling", "Stop adding at this many times the paper's mean.");

    private readonly Option<string?> logFile = Flag.Optional<string?>(
        "--log", "Notes each search. A later run skips those that it holds, unless one failed under a shorter limit.");

    public ContinuousFleetsBenchmark()
        : base(
            "continuous-fleets",
            "The most agents that the continuous solvers plan within the time limit, beside the biclique paper's.")
    {
        Add(solver);
        Add(step);
        Add(ceiling);
        Add(logFile);
    }

    protected override void Run()
    {
        var log = new SearchLog(OptionalValueOf(logFile));
        var onlySolver = OptionalValueOf(solver);
        var allSeries =
            from variant in Variants
            where onlySolver is null || variant.Solver == onlySolver
            from map in Maps
            from scenario in Scenarios
            select new Series(variant, map, scenario);
        var fleets = InParallel(allSeries.ToList(), series => FindLargestFleet(series, log));

        MarkdownTable.Header("constraints, moves", "map", "agents in scenarios 1 to 5", "mean", "paper");
        foreach (var row in fleets.GroupBy(fleet => (fleet.Series.Variant, fleet.Series.Map)))
        {
            var (variant, map) = row.Key;
            MarkdownTable.Row(
                variant.Name,
                map,
                string.Join(", ", row.Select(fleet => fleet.Cell)),
                $"**{row.Average(fleet => fleet.Agents):0.0}**",
                $"{variant.PaperMean(map):0.0}");
        }
    }

    private LargestFleet FindLargestFleet(Series series, SearchLog log)
    {
        var most = MostAgentsToTry(series);
        var solved = 0;
        while (solved < most)
        {
            var next = Math.Min(most, solved + ValueOf(step));
            if (!IsSolvedInTime(series, next, log))
                break;
            solved = next;
        }

        return new(series, solved, IsCapped: solved == most);
    }

    private int MostAgentsToTry(Series series)
    {
        var available = AgentsInScenario(series.Map, series.Scenario);
        if (OptionalValueOf(ceiling) is not { } factor)
            return available;
        return (int)Math.Min(available, Math.Ceiling(factor * series.Variant.PaperMean(series.Map)));
    }

    private bool IsSolvedInTime(Series series, int agents, SearchLog log)
    {
        var (variant, map, scenario) = series;
        var search = $"{variant.Name}, {map}, {scenario}, {agents}";
        if (log.Find(search, LimitSeconds) is { } earlier)
            return earlier.IsSolvedWithin(LimitSeconds);

        var problem = ReadPaperProblem(map, scenario, agents, variant.Moves);
        var result = Solve(problem, new() { Solver = variant.Solver, Constraints = variant.Constraints });
        var entry = new SearchLog.Entry(result.Plan is not null, result.Elapsed.TotalSeconds);
        log.Append(search, entry);
        return entry.IsSolvedWithin(LimitSeconds);
    }

    private sealed record Variant(Solver Solver, DiscConstraints Constraints, int Moves, int[] PaperTotals)
    {
        public string Name => $"{Constraints.ToString().ToUpperInvariant()}, {Moves}";

        public double PaperMean(string map) => PaperTotals[Array.IndexOf(Maps, map)] / PaperScenarios;
    }

    /// <summary>The searches of one scenario, with more agents each time.</summary>
    private sealed record Series(Variant Variant, string Map, int Scenario);

    /// <summary>A capped series ended at the ceiling or at the scenario's last agent, and not with a failure.</summary>
    private sealed record LargestFleet(Series Series, int Agents, bool IsCapped)
    {
        public string Cell => IsCapped ? $"{Agents}+" : $"{Agents}";
    }
}
