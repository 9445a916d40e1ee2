using System.CommandLine;
using DistributedMapf.Benchmarks.Planning;
using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks.Continuous;

/// <summary>A benchmark of continuous time. Each search has one worker and runs in this process.</summary>
internal abstract class ContinuousCommand : Command
{
    protected static readonly string[] Maps = ["empty-16-16", "random-32-32-20", "room-64-64-8", "den520d"];
    protected static readonly int[] Scenarios = [1, 2, 3, 4, 5];

    private readonly Option<string> data = new("--data") { Description = "The folder that holds maps/ and scen/.", Required = true };
    private readonly Option<double> limit = new("--time-limit") { Description = "Seconds for each search.", DefaultValueFactory = _ => 30 };
    private readonly Option<int> parallel = new("--parallel") { Description = "How many searches run at a time; at most one a core.", DefaultValueFactory = _ => 1 };

    protected ContinuousCommand(string name, string description)
        : base(name, description)
    {
        Add(data);
        Add(limit);
        Add(parallel);
        SetAction(parsed =>
        {
            (Data, Limit, Parallelism) = (parsed.GetRequiredValue(data), parsed.GetValue(limit), parsed.GetValue(parallel));
            Run(parsed);
        });
    }

    protected string Data { get; private set; } = "";

    protected double Limit { get; private set; }

    private int Parallelism { get; set; }

    protected static void Header(params string[] columns) => Console.WriteLine($"| {string.Join(" | ", columns)} |\n|{string.Concat(columns.Select(_ => " --- |"))}");

    protected static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    protected static Problem Read(Instance instance, int moves, AtGoal atGoal) =>
        ProblemFile.Read(instance.MapFile, instance.ScenarioFile, instance.Agents, new(atGoal, Motion: new() { Moves = moves }));

    protected SolveResult Solve(Problem problem, SolveOptions options) => Planner.Solve(problem, options with { Workers = 1, TimeLimit = TimeSpan.FromSeconds(Limit) });

    protected int RowsOf(string map, int scenario) => File.ReadLines(new Instance(Data, map, scenario, 0).ScenarioFile).Count(line => line.Length > 0) - 1;

    /// <summary>The results, in the order of the items.</summary>
    protected TResult[] InParallel<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> run)
    {
        var (results, taken) = (new TResult[items.Count], -1);
        Parallel.For(0, Parallelism, _ =>
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < items.Count;)
                results[index] = run(items[index]);
        });
        return results;
    }

    protected abstract void Run(ParseResult parsed);
}
