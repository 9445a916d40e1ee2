using System.CommandLine;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>The benchmarks of docs/benchmarks/cluster.md. Each starts its own Redis and silo processes on loopback.</summary>
internal static class ClusterCommand
{
    public static Command Create()
    {
        Option<string> dmapf = new("--dmapf") { Description = "The published program.", DefaultValueFactory = _ => "artifacts/dmapf/dmapf", Recursive = true };
        Option<int> repeats = new("--repeats") { Description = "How often to strike each fault.", DefaultValueFactory = _ => 2 };
        Option<int> rounds = new("--rounds") { Description = "How often to submit the 200 jobs.", DefaultValueFactory = _ => 8 };
        Argument<DirectoryInfo> data = new Argument<DirectoryInfo>("DATA") { Description = "A folder with maps/, scen/ and plans/." }.AcceptExistingOnly();
        return new("cluster", "Recovery from faults, load, and the cost of spreading work.")
        {
            dmapf,
            With(new("recovery", "How soon work resumes after a fault.") { repeats }, parsed => Recovery.RunAsync(parsed.GetValue(repeats))),
            With(new("load", "200 small jobs from 20 clients, and the silos' memory afterwards.") { rounds }, parsed => Load.RunAsync(parsed.GetValue(rounds))),
            With(new("scaling", "The coordinator's time and bytes for each unit of work, and a projection from them.") { data }, parsed => Scaling.RunAsync(parsed.GetRequiredValue(data).FullName)),
        };

        Command With(Command command, Func<ParseResult, Task> run)
        {
            command.SetAction(parsed =>
            {
                Child.Dmapf = Path.GetFullPath(parsed.GetRequiredValue(dmapf));
                return run(parsed);
            });
            return command;
        }
    }
}
