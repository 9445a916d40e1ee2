using System.CommandLine;
using DistributedMapf.Planning.Continuous;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Agents stay at their goals, as the peer's do. The peer waits for any length of time, so its plans can be cheaper.
/// </summary>
internal sealed class ContinuousPeerBenchmark : ContinuousBenchmark
{
    /// <summary>The peer prints six digits.</summary>
    private const double Precision = 1e-5;

    private readonly Option<string> table = Flag.Required<string>(
        "--instances", "A table with a header and the tab-separated columns map, scenario, agents and moves.");

    private readonly Option<string> peer = Flag.Required<string>("--peer", "Continuous-CBS's CCBS.");
    private readonly Option<double> wait = Flag.WithDefault("--wait", "The length of our waits.", 1.0);

    public ContinuousPeerBenchmark()
        : base("continuous-peer", "The optimal continuous solver beside PathPlanning/Continuous-CBS.")
    {
        Add(table);
        Add(peer);
        Add(wait);
    }

    protected override void Run()
    {
        var rows = Instance.ReadTable(Data, ValueOf(table)).ToList();
        var comparisons = InParallel(rows, row => Compare(row.Instance, moves: Numbers.Parse<int>(row.FourthColumn)));
        MarkdownTable.Header(
            "map", "instances", "solved: ours", "solved: peer", "seconds where both do: ours", "peer",
            "our cost above the peer's: mean", "most", "ours cheaper", "same costs alone");
        foreach (var map in comparisons.GroupBy(comparison => comparison.Map))
            PrintRow(map.Key, [.. map]);
        PrintRow("all", [.. comparisons]);
    }

    private static void PrintRow(string name, List<Comparison> comparisons)
    {
        var solvedByBoth = comparisons.FindAll(comparison => comparison.ExcessCost is not null);
        var excessCosts = solvedByBoth.ConvertAll(comparison => comparison.ExcessCost);
        MarkdownTable.Row(
            name,
            $"{comparisons.Count}",
            $"{comparisons.Count(comparison => comparison.Ours.Cost is not null)}",
            $"{comparisons.Count(comparison => comparison.Theirs.Cost is not null)}",
            $"{solvedByBoth.Sum(comparison => comparison.Ours.Seconds):0.00}",
            $"{solvedByBoth.Sum(comparison => comparison.Theirs.Seconds):0.00}",
            $"{excessCosts.Average():0.00%}",
            $"{excessCosts.Max():0.00%}",
            $"{excessCosts.Count(share => share < -Precision)}",
            $"{comparisons.Count(comparison => comparison.AgreeOnCostAlone)}");
    }

    private static double CostAlone(Problem problem, Motion motion)
    {
        var paths = new Pathfinder(new(problem, motion), new(new(long.MaxValue)));
        return MoveGraph.Scale.ToUnits(Enumerable.Range(0, problem.Agents.Count).Sum(paths.DistanceOf));
    }

    private Comparison Compare(Instance instance, int moves)
    {
        var motion = new Motion { Moves = moves, Wait = ValueOf(wait) };
        var onGrid = instance.Read();
        var problem = new Problem(onGrid.Map, onGrid.Agents, new(Motion: motion));
        var result = Solve(problem, new() { Solver = Solver.Optimal });
        var ours = new ContinuousOutcome(result.Plan?.Cost, CostAlone(problem, motion), result.Elapsed.TotalSeconds);
        var theirs = CcbsPeer.Run(ValueOf(peer), problem, moves, LimitSeconds);
        Console.Error.WriteLine($"{instance}, {moves} moves: ours {ours}; peer {theirs}");
        return new(instance.Map, ours, theirs);
    }

    private sealed record Comparison(string Map, ContinuousOutcome Ours, ContinuousOutcome Theirs)
    {
        /// <summary>The share by which our cost is above the peer's, or null unless both found a plan.</summary>
        public double? ExcessCost => (Ours.Cost / Theirs.Cost) - 1;

        public bool AgreeOnCostAlone => Math.Abs((Ours.CostAlone / Theirs.CostAlone) - 1) < Precision;
    }
}
