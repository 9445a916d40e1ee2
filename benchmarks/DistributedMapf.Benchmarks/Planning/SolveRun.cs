using System.Text.Json;

namespace DistributedMapf.Benchmarks;

/// <summary>One run of <c>dmapf solve</c>.</summary>
internal sealed record SolveRun(TimedProcess Process, JsonElement Answer)
{
    public long? Cost =>
        Answer.GetProperty("cost") is { ValueKind: JsonValueKind.Number } cost ? cost.GetInt64() : null;

    public long LowerBound => Answer.GetProperty("lowerBound").GetInt64();

    public double NodesPerSecond => Answer.GetProperty("expanded").GetDouble() / Seconds;

    public bool IsProved => Answer.GetProperty("status").GetString() is "optimal" or "bounded";

    public double FirstPlanSeconds =>
        Answer.GetProperty("counters").GetProperty("firstPlanMilliseconds").GetDouble() / 1000;

    /// <summary>The time that it reports, which leaves out the start of the process and of silos.</summary>
    public double Seconds => Answer.GetProperty("seconds").GetDouble();

    public static SolveRun Of(string dmapf, Instance instance, double limitSeconds, params string[] flags)
    {
        string[] arguments =
        [
            "solve", instance.MapFile, instance.ScenarioFile,
            "-k", $"{instance.Agents}",
            "--json",
            "--time-limit", $"{limitSeconds}",
            .. flags,
        ];
        var process = TimedProcess.Run(dmapf, arguments, TimeSpan.FromSeconds(limitSeconds + 30));
        return new(process, process.ParseJson());
    }

    /// <summary>Runs the optimal solver, and checks its cost against the known optimum.</summary>
    public static SolveRun Optimal(string dmapf, Instance instance, double limitSeconds, params string[] flags)
    {
        var run = Of(dmapf, instance, limitSeconds, ["--solver", "optimal", .. flags]);
        instance.CheckOptimal(run.Cost);
        return run;
    }
}
