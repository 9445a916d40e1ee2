using System.CommandLine;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>The benchmarks of docs/benchmarks/cluster.md and live-execution.md. Each starts its own Redis and silo processes on loopback.</summary>
internal static class ClusterCommand
{
    public static Command Create()
    {
        Option<string> dmapf = new("--dmapf") { Description = "The published program.", DefaultValueFactory = _ => "artifacts/dmapf/dmapf", Recursive = true };
        Option<int> repeats = new("--repeats") { Description = "How often to strike each fault.", DefaultValueFactory = _ => 2 };
        Option<int> rounds = new("--rounds") { Description = "How often to submit the 200 jobs.", DefaultValueFactory = _ => 40 };
        Option<int> robots = new("--robots") { Description = "The size of the fleet.", DefaultValueFactory = _ => 1000 };
        Option<double[]> rates = new("--rates") { Description = "The reports that each robot makes in a second.", DefaultValueFactory = _ => [1, 2, 4, 6, 7, 8, 10], AllowMultipleArgumentsPerToken = true };
        Option<double> seconds = new("--seconds") { Description = "How long to measure each rate.", DefaultValueFactory = _ => 15 };
        Option<int> megabytes = new("--megabytes") { Description = "The size of each large job's request.", DefaultValueFactory = _ => 61 };
        Argument<DirectoryInfo> data = new Argument<DirectoryInfo>("DATA") { Description = "A folder with maps/, scen/ and plans/." }.AcceptExistingOnly();
        return new("cluster", "Recovery from faults, load, the cost of spreading work, and live execution.")
        {
            dmapf,
            With(new("recovery", "How soon work resumes after a fault.") { repeats }, parsed => Recovery.RunAsync(parsed.GetValue(repeats))),
            With(new("load", "200 small jobs from 20 clients, and the silos' memory afterwards.") { rounds }, parsed => Load.RunAsync(parsed.GetValue(rounds))),
            With(new("scaling", "The coordinator's time and bytes for each unit of work, and a projection from them.") { data }, parsed => Scaling.RunAsync(parsed.GetRequiredValue(data).FullName)),
            With(new("live", "How soon a fleet's reports are answered.") { robots, rates, seconds }, parsed => LiveFleet.RunAsync(parsed.GetValue(robots), parsed.GetRequiredValue(rates), parsed.GetValue(seconds))),
            With(
                new("beside", "How soon reports are answered while large jobs are submitted, stored and fetched.") { robots, megabytes, seconds },
                parsed => BesideLargeJobs.RunAsync(parsed.GetValue(robots), parsed.GetValue(megabytes), parsed.GetValue(seconds))),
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
