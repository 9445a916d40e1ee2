using System.CommandLine;

namespace DistributedMapf.Benchmarks.Planning;

/// <summary>A benchmark over a list of instances.</summary>
internal abstract class PlanningCommand : Command
{
    private readonly Option<string> data = new("--data") { Description = "The folder that holds maps/ and scen/.", Required = true };
    private readonly Option<string> list = new("--instances") { Description = "A table of map, scenario, agents and, if known, optimal cost.", Required = true };
    private readonly Option<double> limit;

    protected PlanningCommand(string name, string description, double seconds)
        : base(name, description)
    {
        limit = new("--time-limit") { Description = "Seconds for each run.", DefaultValueFactory = _ => seconds };
        Add(data);
        Add(list);
        Add(limit);
        SetAction(parsed => Run(parsed, Instance.ReadList(parsed.GetRequiredValue(data), parsed.GetRequiredValue(list)), parsed.GetValue(limit)));
    }

    protected static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());

    protected static void Header(params string[] columns) => Console.WriteLine($"| {string.Join(" | ", columns)} |\n|{string.Concat(columns.Select(_ => " --- |"))}");

    protected Option<string> Executable(string name, string description)
    {
        Option<string> option = new(name) { Description = description, Required = true };
        Add(option);
        return option;
    }

    protected abstract void Run(ParseResult parsed, Instance[] instances, double limit);
}
