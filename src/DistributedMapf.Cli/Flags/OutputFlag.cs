using System.CommandLine;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>An option that names where to write.</summary>
internal sealed class OutputFlag(string name, string value, string description, params string[] aliases)
    : Flag(name, value, description, aliases)
{
    /// <summary>The files that a value stands for, or that are written without one.</summary>
    public Func<string?, string[]> Files { get; init; } = static path => path is null ? [] : [path];

    /// <summary>
    /// Refuses, before any work, an output that cannot be written or that would replace an input or another output.
    /// </summary>
    public static void CheckAll(Command command, ParseResult parsed)
    {
        List<(string? Path, string What)> taken = [];
        foreach (var argument in command.Arguments.OfType<Argument<string>>())
            taken.Add((parsed.GetValue(argument), "this input"));
        foreach (var input in command.Options.OfType<InputFlag>())
            taken.Add((input.Text(parsed), "this input"));
        foreach (var output in command.Options.OfType<OutputFlag>())
        {
            foreach (var path in output.Files(output.Text(parsed)))
            {
                OutputFile.Check(path);
                foreach (var (other, what) in taken)
                {
                    if (other is not null && OutputFile.Replaces(path, other))
                        throw new InputException($"{output.Name} would replace {what}; name another file", path);
                }

                taken.Add((path, $"the file of {output.Name}"));
            }
        }
    }
}
