using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// As the biclique paper's Table 2: the sizes of the trees with 16 moves, for the most agents that every kind of
/// constraint solves.
/// </summary>
internal sealed class ContinuousTreesBenchmark() : ContinuousBenchmark(
    "continuous-trees", "The nodes that each kind of constraint needs, in the paper's plain search.")
{
    private static readonly (string Name, SolveOptions Options)[] Searches =
    [
        ("classic", PlainSearch(DiscConstraints.Classic)),
        ("time", PlainSearch(DiscConstraints.Time)),
        ("MVB", PlainSearch(DiscConstraints.Mvb)),
        ("TMA", PlainSearch(DiscConstraints.Tma)),
        ("TAB", PlainSearch(DiscConstraints.Tab)),
        ("default search", new() { Solver = Solver.Optimal }),
    ];

    protected override void Run()
    {
        var allSeries = from map in Maps from scenario in Scenarios select (Map: map, Scenario: scenario);
        var fleets = InParallel(allSeries.ToList(), series => FindLargestFleet(series.Map, series.Scenario));
        MarkdownTable.Header(["map", "agents", .. Searches.Select(search => search.Name)]);
        foreach (var map in fleets.GroupBy(fleet => fleet.Map))
        {
            var agents = string.Join(", ", map.Select(fleet => fleet.Agents));
            var nodes = Searches.Select((_, search) => map.Sum(fleet => fleet.NodesBySearch[search]));
            MarkdownTable.Row([map.Key, agents, .. nodes.Select(total => $"{total:N0}")]);
        }
    }

    private static SolveOptions PlainSearch(DiscConstraints constraints) =>
        new() { Solver = Solver.Optimal, Constraints = constraints, Reasoning = BicliquePaper.Reasoning };

    private LargestFleet FindLargestFleet(string map, int scenario)
    {
        var largest = new LargestFleet(map, Agents: 0, new long[Searches.Length]);
        var available = AgentsInScenario(map, scenario);
        for (var agents = 1; agents <= available; agents++)
        {
            var results = SolveUntilOneFails(ReadPaperProblem(map, scenario, agents, moves: 16));
            if (results.DistinctBy(result => result.Plan?.Cost).Count() > 1)
            {
                throw new InvalidOperationException(
                    $"{map}, scenario {scenario}, {agents} agents: the searches disagree on the optimum");
            }

            if (results.Count < Searches.Length)
                break;
            largest = new(map, agents, [.. results.Select(result => result.Expanded)]);
        }

        return largest;
    }

    /// <summary>The results of the searches before the first that finds no plan in time.</summary>
    private List<SolveResult> SolveUntilOneFails(Problem problem)
    {
        List<SolveResult> results = [];
        foreach (var (_, options) in Searches)
        {
            var result = Solve(problem, options);
            if (result.Plan is null)
                break;
            results.Add(result);
        }

        return results;
    }

    private sealed record LargestFleet(string Map, int Agents, long[] NodesBySearch);
}
