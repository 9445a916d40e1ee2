using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks;

/// <summary>The default solver where a few agents must reverse their order with hardly any room.</summary>
internal sealed class TightBenchmark()
    : Benchmark("tight", "Agents on a loop with a spur, and discs on a lane with bays.")
{
    private static readonly SolveOptions FiveSeconds = new() { TimeLimit = TimeSpan.FromSeconds(5) };
    private static readonly (int Places, int Agents)[] Loops = [(8, 6), (9, 7), (10, 8), (11, 9)];
    private static readonly (int Discs, double Unit, double Wait)[] Lanes =
        [(4, 1, 1), (6, 1, 1), (6, 1, 0.001), (6, 1000, 1), (12, 1, 1)];

    private static readonly string[] ResultColumns =
        ["first plan, s", "its cost", "last plan, s", "its cost", "status", "s"];

    protected override void Run()
    {
        MarkdownTable.Header(["places", "agents", .. ResultColumns]);
        foreach (var (places, agents) in Loops)
            MarkdownTable.Row([$"{places}", $"{agents}", .. Measure(Loop(places, agents))]);

        MarkdownTable.Header(["discs", "unit", "wait", .. ResultColumns]);
        foreach (var (discs, unit, wait) in Lanes)
            MarkdownTable.Row([$"{discs}", $"{unit}", $"{wait}", .. Measure(Lane(discs, unit, wait))]);
    }

    /// <summary>Solves the problem, and gives the cells of <see cref="ResultColumns"/>.</summary>
    private static string[] Measure(Problem problem)
    {
        var result = Planner.Solve(problem, FiveSeconds);
        var first = result.History.First(milestone => milestone.Cost is not null || result.Plan is null);
        var last = result.History.First(milestone => milestone.Cost == result.Plan?.Cost);
        var status = result.Status.ToString().ToLowerInvariant();
        return [.. Cells(first), .. Cells(last), status, $"{result.Elapsed.TotalSeconds:0.0}"];

        static string[] Cells(Milestone milestone) =>
            [$"{milestone.Elapsed.TotalSeconds:0.00}", $"{milestone.Cost:#,0.#}"];
    }

    /// <summary>Place 0 is the spur, and the others form the loop.</summary>
    private static Problem Loop(int places, int agents)
    {
        var edges = Enumerable.Range(1, places - 1).Select(place => ($"{place - 1}", $"{place}"));
        var names = Enumerable.Range(0, places).Select(place => $"{place}");
        var map = Map.Roadmap(names, BothWays([.. edges, ($"{places - 1}", "1")]));
        return new(map, Reversed(agents, agent => $"{agent + 1}"));
    }

    private static Problem Lane(int discs, double unit, double wait)
    {
        List<(string, Point)> vertices = [];
        List<(string, string)> edges = [];
        for (var number = 0; number < discs; number++)
        {
            vertices.Add(($"lane{number}", new(3 * unit * number, 0)));
            vertices.Add(($"bay{number}", new(3 * unit * number, 2 * unit)));
            edges.Add(($"lane{number}", $"bay{number}"));
            if (number > 0)
                edges.Add(($"lane{number - 1}", $"lane{number}"));
        }

        var rules = new Rules(Motion: new() { Radius = 0.3 * unit, Wait = wait });
        return new(Map.Roadmap(vertices, BothWays(edges)), Reversed(discs, disc => $"bay{disc}"), rules);
    }

    private static IEnumerable<(string, string)> BothWays(List<(string From, string To)> edges) =>
        edges.Concat(edges.Select(edge => (edge.To, edge.From)));

    private static IEnumerable<Agent> Reversed(int count, Func<int, string> placeOf) => Enumerable.Range(0, count)
        .Select(agent => new Agent($"{agent}", new(placeOf(agent)), new(placeOf(count - 1 - agent))));
}
