using System.CommandLine;
using System.Text.Json;

namespace DistributedMapf.Benchmarks;

/// <summary>What the benchmarks of execution graphs share.</summary>
internal static class GraphBench
{
    public static readonly Option<DirectoryInfo> Plans = new("--plans") { Description = "A folder of plans named MAP-random-SCENARIO-AGENTS.txt.", Required = true };
    public static readonly Option<FileInfo> Dmapf = new("--dmapf") { Description = "The published dmapf executable.", Required = true };
    public static readonly GraphOptions Lockstep = new() { Model = ExecutionModel.Lockstep };

    public static IEnumerable<Command> Commands => [BtpgQuality.Command(), BtpgSpeed.Command(), BtpgFleets.Command(), AdgSpeed.Command()];

    /// <summary>The plan files of each map, smallest map first.</summary>
    public static IEnumerable<IGrouping<string, string>> ByMap(ParseResult parsed) =>
        parsed.GetRequiredValue(Plans).GetFiles("*-random-*.txt").Select(file => file.FullName).Order(StringComparer.Ordinal)
            .GroupBy(path => Path.GetFileName(path)[..Path.GetFileName(path).LastIndexOf("-random-", StringComparison.Ordinal)])
            .OrderBy(map => map.Average(path => new FileInfo(path).Length));

    /// <summary>Runs <c>dmapf graph</c> as a whole process, writing the graph too.</summary>
    public static (TimedProcess Run, JsonElement Answer, ExecutionGraph Graph) RunGraph(ParseResult parsed, string plan, params string[] flags)
    {
        var output = Path.GetTempFileName();
        try
        {
            var run = TimedProcess.Run(parsed.GetRequiredValue(Dmapf).FullName, ["graph", plan, "--model", "lockstep", "--json", "-o", output, .. flags], TimeSpan.FromMinutes(5));
            return run.ExitCode == 0 ? (run, JsonElement.Parse(run.Output), GraphFile.Read(output)) : throw new IOException($"dmapf exited with {run.ExitCode} on {plan}");
        }
        finally
        {
            File.Delete(output);
        }
    }

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
