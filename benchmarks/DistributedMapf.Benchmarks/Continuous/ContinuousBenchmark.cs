using System.CommandLine;
using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks;

/// <summary>A benchmark of continuous time. Each search has one worker and runs in this process.</summary>
internal abstract class ContinuousBenchmark : Benchmark
{
    protected static readonly string[] Maps = ["empty-16-16", "random-32-32-20", "room-64-64-8", "den520d"];
    protected static readonly int[] Scenarios = [1, 2, 3, 4, 5];

    private readonly Option<string> data = Flag.Data();
    private readonly Option<double> timeLimit = Flag.WithDefault("--time-limit", "Seconds for each search.", 30.0);
    private readonly Option<int> parallel =
        Flag.WithDefault("--parallel", "How many searches run at a time; at most one a core.", 1);

    protected ContinuousBenchmark(string name, string description)
        : base(name, description)
    {
        Add(data);
        Add(timeLimit);
        Add(parallel);
    }

    protected string Data => ValueOf(data);

    protected double LimitSeconds => ValueOf(timeLimit);

    /// <summary>A problem as the biclique paper poses it: agents vanish at their goals.</summary>
    protected Problem ReadPaperProblem(string map, int scenario, int agents, int moves)
    {
        var instance = new Instance(Data, map, scenario, agents);
        var motion = new Motion { Moves = moves };
        return ProblemFile.Read(instance.MapFile, instance.ScenarioFile, agents, new(AtGoal.Vanish, Motion: motion));
    }

    protected SolveResult Solve(Problem problem, SolveOptions options) =>
        Planner.Solve(problem, options with { Workers = 1, TimeLimit = TimeSpan.FromSeconds(LimitSeconds) });

    /// <summary>How many agents a scenario file lists under its header line.</summary>
    protected int AgentsInScenario(string map, int scenario)
    {
        var file = new Instance(Data, map, scenario, Agents: 0).ScenarioFile;
        return File.ReadLines(file).Count(line => line.Length > 0) - 1;
    }

    /// <summary>The results, in the order of the items.</summary>
    protected TResult[] InParallel<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> run)
    {
        var results = new TResult[items.Count];
        var lastTaken = -1;
        Parallel.For(0, ValueOf(parallel), _ =>
        {
            for (var index = TakeNext(); index < items.Count; index = TakeNext())
                results[index] = run(items[index]);
        });
        return results;

        int TakeNext() => Interlocked.Increment(ref lastTaken);
    }
}
