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

    public static Argument<string> WithArgument(
        this Command command,
        string name,
        string description,
        bool optional = false)
    {
        var argument = new Argument<string>(name)
        {
            Description = description,
            Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        command.Arguments.Add(argument);
        return argument;
    }

    /// <summary>Refuses the first of these options that was given; the reason follows its name.</summary>
    public static void Refuse(this ParseResult parsed, IEnumerable<Option> options, string why)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            throw new InputException($"{given.Name} {why}");
    }

    /// <summary>
    /// The error for a mistyped option; null if there is none. The parser itself takes one for a file's name if the
    /// command has room for that.
    /// </summary>
    public static string? UnknownOption(ParseResult parsed)
    {
        // After "--", a word that begins with a hyphen is meant as a file's name.
        var hasDoubleDash = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        var arguments = hasDoubleDash ? [] : parsed.CommandResult.Children.OfType<ArgumentResult>();
        var words = arguments.SelectMany(argument => argument.Tokens).Select(token => token.Value);
        var unknown = words.Concat(parsed.UnmatchedTokens).FirstOrDefault(text => text.StartsWith('-'));
        if (unknown is null)
            return null;
        var names = parsed.CommandResult.Command.Options.Where(option => !option.Hidden).Select(option => option.Name);
        return $"there is no option {InputFile.Quote(unknown)}{Suggestion(unknown.Split('=')[0], [.. names])}";
    }

    /// <summary>Null unless a word stands where one of several commands should.</summary>
    public static string? UnknownCommand(ParseResult parsed)
    {
        var names = parsed.CommandResult.Command.Subcommands.Select(command => command.Name).ToList();
        if (names.Count == 0 || parsed.UnmatchedTokens is not [[not '-', ..] word, ..])
            return null;
        var suggestion = Suggestion(word, names);
        var help = suggestion.Length > 0 ? suggestion : $"; there are {string.Join(", ", names)}";
        return $"there is no command {InputFile.Quote(word)}{help}";
    }

    /// <summary>The end of a message that offers the nearest name; empty if none is near.</summary>
    public static string Suggestion(string typed, IReadOnlyCollection<string> names) =>
        Spelling.Nearest(typed, names) is { } nearest ? $"; did you mean '{nearest}'?" : "";
}
