using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>An option with no value.</summary>
internal sealed class Switch : Option<bool>
{
    public Switch(string name, string description)
        : base(name)
    {
        Description = description;
        Arity = ArgumentArity.Zero;
    }

    public bool IsOn(ParseResult parsed) => parsed.GetResult(this) is { Implicit: false };
}
