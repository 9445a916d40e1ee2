using System.CommandLine;
using DistributedMapf.Generation;
using DistributedMapf.Testing;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>Times <c>dmapf deliver</c> as a whole process that also writes its schedule.</summary>
internal sealed class DeliverySpeed : Command
{
    private const int Runs = 3;

    private readonly Argument<string[]> sites = new("SITE") { Description = "Site files with at least 30 parking nodes.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<FileInfo> dmapf = new("--dmapf") { Description = "The published dmapf executable.", Required = true };

    public DeliverySpeed()
        : base("delivery-speed", "How the time to plan grows with the tasks and the site, and how a sweep gains from a second worker.")
    {
        Add(sites);
        Add(dmapf);
        SetAction(parsed =>
        {
            using var files = new Scratch();
            var program = parsed.GetRequiredValue(dmapf).FullName;
            Header("site", "tasks", "flags", "planning", "whole process", "memory");
            foreach (var site in parsed.GetRequiredValue(sites))
            {
                foreach (var tasks in (int[])[100, 1000, 10_000, 100_000])
                    Measure(program, files, site, tasks, "--agents 30");
                Measure(program, files, site, 100, "--agents auto --alpha auto --workers 1");
                Measure(program, files, site, 100, "--agents auto --alpha auto --workers 2");
            }

            DeliveryFile.WriteSite(SiteGenerator.Generate(new() { Columns = 50, Rows = 50, Endpoints = 40, Parking = 200 }), files["50x50.json"]);
            Measure(program, files, files["50x50.json"], 1000, "--agents 200");
        });
    }

    private static void Measure(string program, Scratch files, string site, int tasks, string flags)
    {
        DeliveryFile.WriteTasks(TaskGenerator.Generate(DeliveryFile.ReadSite(site), tasks, seed: 1).Tasks, files["tasks.csv"]);
        var runs = Enumerable.Range(0, Runs).Select(_ => TimedProcess.Run(program, ["deliver", site, files["tasks.csv"], "-o", files["schedule.json"], "--json", .. flags.Split(' ')], TimeSpan.FromMinutes(2)));
        var (planning, run) = runs.Select(run => (Planning: new Exit(run.ExitCode, run.Output, "").Expect(0).Json.GetProperty("seconds").GetDouble(), run)).OrderBy(timed => timed.Planning).ElementAt(Runs / 2);
        Row(Path.GetFileName(site).Split('.')[0], $"{tasks:N0}", $"`{flags}`", $"{planning:0.000} s", $"{run.Seconds:0.00} s", $"{run.PeakMegabytes:0} MB");
    }
}
