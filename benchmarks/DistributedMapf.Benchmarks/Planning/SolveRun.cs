using System.Globalization;
using System.Text.Json;

namespace DistributedMapf.Benchmarks.Planning;

/// <summary>One run of <c>dmapf solve</c>.</summary>
internal sealed record SolveRun(TimedProcess Process, JsonElement Answer)
{
    public long? Cost => Answer.GetProperty("cost") is { ValueKind: JsonValueKind.Number } cost ? cost.GetInt64() : null;

    public long LowerBound => Answer.GetProperty("lowerBound").GetInt64();

    public double NodesPerSecond => Answer.GetProperty("expanded").GetDouble() / Seconds;

    public bool IsProved => Answer.GetProperty("status").GetString() is "optimal" or "bounded";

    public double FirstPlanSeconds => Answer.GetProperty("counters").GetProperty("firstPlanMilliseconds").GetDouble() / 1000;

    /// <summary>The time that it reports, which leaves out the start of the process and of silos.</summary>
    public double Seconds => Answer.GetProperty("seconds").GetDouble();

    public static SolveRun Of(string dmapf, Instance instance, double limit, params string[] flags)
    {
        var process = TimedProcess.Run(
            dmapf,
            ["solve", instance.MapFile, instance.ScenarioFile, "-k", instance.AgentsText, "--json", "--time-limit", limit.ToString(CultureInfo.InvariantCulture), .. flags],
            TimeSpan.FromSeconds(limit + 30));
        return new(process, JsonElement.Parse(process.Output));
    }

    public static SolveRun Optimal(string dmapf, Instance instance, double limit, params string[] flags)
    {
        var run = Of(dmapf, instance, limit, ["--solver", "optimal", .. flags]);
        instance.CheckOptimal(run.Cost);
        return run;
    }
}
