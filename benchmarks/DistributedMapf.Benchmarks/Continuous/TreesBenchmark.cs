using System.CommandLine;

namespace DistributedMapf.Benchmarks.Continuous;

/// <summary>As the biclique paper's Table 2: the sizes of the trees with 16 moves, for the most agents that every kind of constraint solves.</summary>
internal sealed class TreesBenchmark() : ContinuousCommand("continuous-trees", "The nodes that each kind of constraint needs, in the paper's plain search.")
{
    private static readonly Reasoning Plain = new() { Heuristic = Heuristic.None, ConflictOrder = ConflictOrder.Earliest, Bypass = false, Mutex = false, JointSearch = false, Disjoint = false };

    private static readonly SolveOptions[] Searches =
    [
        .. from kind in new[] { DiscConstraints.Classic, DiscConstraints.Time, DiscConstraints.Mvb, DiscConstraints.Tma, DiscConstraints.Tab }
           select new SolveOptions { Solver = Solver.Optimal, Constraints = kind, Reasoning = Plain },
        new() { Solver = Solver.Optimal },
    ];

    protected override void Run(ParseResult parsed)
    {
        var series = (from map in Maps from scenario in Scenarios select (map, scenario)).ToArray();
        var largest = InParallel(series, one => Largest(one.map, one.scenario));
        Header("map", "agents", "classic", "time", "MVB", "TMA", "TAB", "default search");
        foreach (var row in series.Zip(largest).GroupBy(entry => entry.First.map, entry => entry.Second))
            Row([row.Key, string.Join(", ", row.Select(end => end.Agents)), .. Searches.Select((_, search) => $"{row.Sum(end => end.Nodes[search]):N0}")]);
    }

    private (int Agents, long[] Nodes) Largest(string map, int scenario)
    {
        var last = (Agents: 0, Nodes: new long[Searches.Length]);
        while (last.Agents < RowsOf(map, scenario))
        {
            var problem = Read(new(Data, map, scenario, last.Agents + 1), moves: 16, AtGoal.Vanish);
            var results = Searches.Select(options => Solve(problem, options)).TakeWhile(result => result.Plan is not null).ToArray();
            if (results.DistinctBy(result => result.Plan?.Cost).Count() > 1)
                throw new InvalidOperationException($"{map}, scenario {scenario}, {last.Agents + 1} agents: the searches disagree on the optimum");
            if (results.Length < Searches.Length)
                break;
            last = (last.Agents + 1, Array.ConvertAll(results, result => result.Expanded));
        }

        return last;
    }
}
