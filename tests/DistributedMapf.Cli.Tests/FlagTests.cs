using System.CommandLine;

namespace DistributedMapf.Cli.Tests;

/// <summary>
/// An option that is added to the library fails here until it has a flag, and a flag until it is in the manual.
/// </summary>
public sealed class FlagTests
{
    [Fact]
    public void Every_option_of_the_library_is_set_by_some_flag()
    {
        var command = new Command("all");
        var compute = new ComputeFlags(command);
        var solve = new SolveFlags(command);
        var graph = new GraphFlags(command);
        var simulation = new SimulationFlags(command);
        var usual = Read([]);
        using var files = new Scratch();
        var delayFile = files.Write("delays.json", """{"stopped": [[7]]}""");

        var changed = command.Options
            .SelectMany(option => option is InputFlag ? [[option.Name, delayFile]] : Uses(option))
            .SelectMany(use => Read(use).Except(usual))
            .Select(setting => setting.Name);

        Assert.Empty(usual.Select(setting => setting.Name).Except(changed));

        List<(string Name, object? Value)> Read(string[] words)
        {
            var parsed = command.Parse(words);
            var delays = simulation.Read(parsed, compute);
            return
            [
                .. Settings("solve", solve.Read(parsed, compute)),
                .. Settings("graph", graph.Read(parsed, compute, delays.Delays)),
                .. Settings("simulate", delays),
            ];
        }
    }

    [Fact]
    public void The_manual_names_every_flag()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/commands.md"));

        var flags = CommandLine.Root([]).Subcommands
            .SelectMany(command => command.Subcommands.Append(command))
            .SelectMany(command => command.Options);

        var missing = flags.Select(flag => flag.Name).Distinct().Where(name => !IsInManual(name)).ToList();
        Assert.Empty(missing);

        bool IsInManual(string name) =>
            manual.Contains($"{name} ", StringComparison.Ordinal)
            || manual.Contains($"{name}`", StringComparison.Ordinal);
    }

    private static IEnumerable<string[]> Uses(Option option) => option switch
    {
        Choice choice => (choice.HelpName ?? "").Split('|').Select(value => new[] { option.Name, value }),
        Flag => [[option.Name, "7"]],
        _ => [[option.Name]],
    };

    private static IEnumerable<(string Name, object? Value)> Settings(string name, object? value) =>
        value?.GetType() is { IsClass: true } type && value is not (string or RecordedDelays)
            ? type.GetProperties().SelectMany(property => Settings($"{name}.{property.Name}", property.GetValue(value)))
            : [(name, value)];
}
