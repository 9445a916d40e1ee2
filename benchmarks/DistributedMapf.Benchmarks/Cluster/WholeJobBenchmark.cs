using System.CommandLine;
using System.Text.Json;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Times <c>dmapf run</c> with its defaults, as a whole process. What no stage accounts for is the start, the
/// hand-overs between stages, and the writing of the files.
/// </summary>
internal sealed class WholeJobBenchmark : Benchmark
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(20);
    private static readonly string[] Stages = ["solve", "graph", "simulate", "execute", "replan"];

    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<string> map = Flag.Required<string>("--map", "A map file.");
    private readonly Option<string> scenario = Flag.Required<string>("--scenario", "A scenario file for it.");
    private readonly Option<int[]> agents = Flag.List<int>("--agents", "The fleet sizes; by default, all agents.", []);

    public WholeJobBenchmark()
        : base("whole-job", "dmapf run from a map to a report: each stage's time, the peak memory and the plan's cost.")
    {
        Add(dmapf);
        Add(map);
        Add(scenario);
        Add(agents);
    }

    protected override void Run()
    {
        MarkdownTable.Header(
            "agents", "plan s", "graph s", "simulation s", "execution s", "new routes s", "the rest s", "whole s",
            "peak MiB", "cost over bound", "pairs", "runs", "won back", "report MiB");
        var sizes = ValueOf(agents);
        if (sizes.Length == 0)
            Measure([]);
        foreach (var size in sizes)
            Measure(["-k", $"{size}"]);
    }

    private static double Number(JsonElement json, string field) => json.GetProperty(field).GetDouble();

    private void Measure(string[] flags)
    {
        using var files = new Scratch();
        string[] arguments = ["run", ValueOf(map), ValueOf(scenario), "--out", files.Folder, "--json", .. flags];
        var run = TimedProcess.Run(ValueOf(dmapf), arguments, Deadline);
        run.RequireSuccess("dmapf", ValueOf(scenario));

        var answer = run.ParseJson();
        var stageSeconds = Array.ConvertAll(Stages, stage =>
            answer.TryGetProperty(stage, out var fields) ? Number(fields, "seconds") : 0);
        var reportMegabytes = new FileInfo(files["report.html"]).Length / (double)(1 << 20);
        MarkdownTable.Row(
        [
            $"{Number(answer, "agents"):N0}",
            .. stageSeconds.Select(seconds => $"{seconds:0.0}"),
            $"{run.Seconds - stageSeconds.Sum():0.0}",
            $"{run.Seconds:0.0}",
            $"{run.PeakMegabytes:N0}",
            $"{Number(answer, "cost") / Number(answer, "lowerBound"):0.000}",
            $"{Number(answer, "pairs"):N0}",
            $"{Number(answer.GetProperty("simulate"), "seeds")}",
            $"{Number(answer, "improvement"):0.0%}",
            $"{reportMegabytes:0.0}",
        ]);
    }
}
