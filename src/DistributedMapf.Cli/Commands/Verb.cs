using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A command that does something, rather than hold other commands.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    private const string DefaultHeading = "Options";

    private readonly Dictionary<Option, string> headings = [];

    public abstract ExitCode Execute(ParseResult parsed);

    /// <summary>Where an option stands in the help.</summary>
    public string HeadingOf(Option option) => headings.GetValueOrDefault(option, DefaultHeading);

    /// <summary>Puts the options that a callback adds under a heading of the help.</summary>
    protected T Under<T>(string heading, Func<T> addFlags)
    {
        var first = Options.Count;
        var flags = addFlags();
        MoveUnder(heading, Options.Skip(first));
        return flags;
    }

    protected void MoveUnder(string heading, IEnumerable<Option> options)
    {
        foreach (var option in options)
            headings[option] = heading;
    }
}
