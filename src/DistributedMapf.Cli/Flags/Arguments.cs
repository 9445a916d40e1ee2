using System.CommandLine;
using System.CommandLine.Parsing;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal static class Arguments
{
    public static T With<T>(this Command command, T option)
        where T : Option
    {
        command.Options.Add(option);
        return option;
    }

    public static Argument<string> WithArgument(this Command command, string name, string description, bool optional = false)
    {
        var argument = new Argument<string>(name) { Description = description, Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne };
        command.Arguments.Add(argument);
        return argument;
    }

    /// <summary>Refuses the first of these options that was given; the reason follows its name.</summary>
    public static void Refuse(this ParseResult parsed, IEnumerable<Option> options, string why)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            throw new InputException($"{given.Name} {why}");
    }

    /// <summary>The parser takes a mistyped option for a file name if the command has room for one.</summary>
    public static string? UnknownOption(ParseResult parsed)
    {
        var positional = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash) ? [] : parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        return positional.Select(token => token.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault(text => text.StartsWith('-')) is { } unknown
            ? $"there is no option {InputFile.Quote(unknown)}"
            : null;
    }
}
