using System.CommandLine;
using DistributedMapf.Generation;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>Times <c>dmapf deliver</c> as a whole process that also writes its schedule.</summary>
internal sealed class DeliverySpeedBenchmark : Benchmark
{
    private const int Repeats = 3;
    private static readonly int[] TaskCounts = [100, 1000, 10_000, 100_000];

    private readonly Argument<string[]> sites = Flag.Files("SITE", "Site files with at least 30 parking nodes.");
    private readonly Option<string> dmapf = Flag.Dmapf();

    public DeliverySpeedBenchmark()
        : base(
            "delivery-speed",
            "How the time to plan grows with the tasks and the site, and how a sweep gains from a second worker.")
    {
        Add(sites);
        Add(dmapf);
    }

    protected override void Run()
    {
        using var files = new Scratch();
        MarkdownTable.Header("site", "tasks", "flags", "planning", "whole process", "memory");
        foreach (var site in ValueOf(sites))
        {
            foreach (var tasks in TaskCounts)
                Measure(files, site, tasks, "--agents 30");
            Measure(files, site, tasks: 100, "--agents auto --alpha auto --workers 1");
            Measure(files, site, tasks: 100, "--agents auto --alpha auto --workers 2");
        }

        var largeSite = SiteGenerator.Generate(new() { Columns = 50, Rows = 50, Endpoints = 40, Parking = 200 });
        DeliveryFile.WriteSite(largeSite, files["50x50.json"]);
        Measure(files, files["50x50.json"], tasks: 1000, "--agents 200");
    }

    private static double PlanningSeconds(TimedProcess run) => run.ParseJson().GetProperty("seconds").GetDouble();

    /// <summary>Prints the run with the median planning time.</summary>
    private void Measure(Scratch files, string site, int tasks, string flags)
    {
        var problem = TaskGenerator.Generate(DeliveryFile.ReadSite(site), tasks, seed: 1);
        DeliveryFile.WriteTasks(problem.Tasks, files["tasks.csv"]);
        string[] arguments =
            ["deliver", site, files["tasks.csv"], "-o", files["schedule.json"], "--json", .. flags.Split(' ')];

        List<TimedProcess> runs = [];
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            var run = TimedProcess.Run(Path.GetFullPath(ValueOf(dmapf)), arguments, TimeSpan.FromMinutes(2));
            run.RequireSuccess("dmapf", site);
            runs.Add(run);
        }

        var median = runs.OrderBy(PlanningSeconds).ElementAt(Repeats / 2);
        MarkdownTable.Row(
            Path.GetFileName(site).Split('.')[0],
            $"{tasks:N0}",
            $"`{flags}`",
            $"{PlanningSeconds(median):0.000} s",
            $"{median.Seconds:0.00} s",
            $"{median.PeakMegabytes:0} MB");
    }
}
