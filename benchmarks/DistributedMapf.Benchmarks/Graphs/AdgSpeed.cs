using System.CommandLine;
using System.Diagnostics;
using DistributedMapf.Execution;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>The sparse ADG paper's experiments: how construction scales, and what dropping waits saves.</summary>
internal static class AdgSpeed
{
    private const int Side = 256;
    private const int Repeats = 5;

    private static readonly GraphOptions Adg = new() { Kind = GraphKind.Adg, Workers = 1 };

    public static Command Command()
    {
        Command command = new("adg", "The three ADG constructions, and makespans with and without waits.") { Plans };
        command.SetAction(parsed =>
        {
            WarmUp();
            Header("agents", "actions", "SCP", "against the first", "with validation", "against the first");
            (double Alone, double Whole)? first = null;
            foreach (var (agents, steps) in ((int, int)[])[(1000, 1000), (1000, 10_000), (10_000, 1000)])
            {
                var plan = Wander(agents, steps);
                var (alone, whole) = (Enumerable.Range(0, Repeats).Min(_ => TimeScp(plan)), Best(plan, GraphMethod.Scp).Elapsed.TotalSeconds);
                first ??= (alone, whole);
                Row($"{agents:N0}", $"{plan.Cost:N0}", $"{alone:0.000} s", $"{alone / first.Value.Alone:0.0}", $"{whole:0.000} s", $"{whole / first.Value.Whole:0.0}");
            }

            CompareMethods(parsed);
        });
        return command;
    }

    /// <summary>Otherwise the first row would be timed on unoptimised code, and flatter the ratios.</summary>
    private static void WarmUp()
    {
        var plan = Wander(100, 100);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
            GraphBuilder.Build(plan, Adg);
    }

    private static void CompareMethods(ParseResult parsed)
    {
        Header("map", "plans with no rotation", "exhaustive", "CP", "SCP", "CP edges", "SCP edges", "makespan with waits", "without");
        foreach (var map in ByMap(parsed))
        {
            var plans = map.Select(PlanFile.Read).Where(plan => PlanAdmission.ModelFor(plan, new()) == ExecutionModel.Strict).ToList();
            if (plans.Count == 0)
                continue;
            var results = ((GraphMethod[])[GraphMethod.Exhaustive, GraphMethod.Cp, GraphMethod.Scp]).Select(method => plans.ConvertAll(plan => Best(plan, method))).ToList();
            var runs = results[2].ConvertAll(result => Simulator.Run(result.Graph, new() { Seeds = 1 }));
            Row(
            [
                map.Key,
                $"{plans.Count} of {map.Count()}",
                .. results.Select(method => $"{method.Average(result => result.Elapsed.TotalMilliseconds):0.0} ms"),
                .. results[1..].Select(method => $"{method.Average(result => result.Type2Edges):N0}"),
                $"{runs.Average(run => run.MakespanWithWaits):0.0} s",
                $"{runs.Average(run => run.MakespanWithoutWaits):0.0} s",
            ]);
        }
    }

    /// <summary>The actions and their dependencies, from a plan known to be valid.</summary>
    private static double TimeScp(Plan plan)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        _ = new ExecutionGraph(GraphKind.Adg, ExecutionModel.Strict, RouteSet.Of(plan), SparseEdges.Of(plan, keepWaits: false), []);
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>The fastest of several builds. Each includes validating the plan.</summary>
    private static GraphResult Best(Plan plan, GraphMethod method) => Enumerable.Range(0, method == GraphMethod.Exhaustive ? 1 : Repeats).Select(_ =>
    {
        GC.Collect();
        return GraphBuilder.Build(plan, Adg with { Method = method });
    }).Aggregate((best, next) => next.Elapsed < best.Elapsed ? next : best);

    /// <summary>Agents drive straight over an open floor, and turn at random or when blocked. They move in turn, so there is no rotation.</summary>
    private static Plan Wander(int agents, int steps)
    {
        (int X, int Y)[] ways = [(1, 0), (0, 1), (-1, 0), (0, -1)];
        var (random, places, cells) = (new SeededRandom(1), new PlaceTable(), Enumerable.Range(0, Side * Side).ToArray());
        random.Shuffle<int>(cells);
        var (at, headings) = (cells[..agents], new int[agents]);
        var (taken, paths) = (at.ToHashSet(), Array.ConvertAll(at, _ => new int[steps + 1]));
        for (var step = 0; step <= steps; step++)
        {
            for (var agent = 0; agent < agents; agent++)
            {
                paths[agent][step] = places.IdOf(new(at[agent] % Side, at[agent] / Side));
                for (var tries = 0; tries < ways.Length && !TryMove(agent); tries++)
                    headings[agent] = (headings[agent] + 1) % ways.Length;
                headings[agent] = random.Next(16) == 0 ? random.Next(ways.Length) : headings[agent];
            }
        }

        return new([.. paths.Select((_, agent) => $"{agent}")], paths, places, AtGoal.Stay);

        bool TryMove(int agent)
        {
            var (x, y) = ((at[agent] % Side) + ways[headings[agent]].X, (at[agent] / Side) + ways[headings[agent]].Y);
            if ((uint)x >= Side || (uint)y >= Side || !taken.Add((y * Side) + x))
                return false;
            taken.Remove(at[agent]);
            at[agent] = (y * Side) + x;
            return true;
        }
    }
}
