using System.CommandLine;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>
/// An option whose value is a member of an enum, in lower case and with or without hyphens; or, where that is offered,
/// <c>auto</c> for none.
/// </summary>
internal sealed class Choice(string name, Type type, string description, bool auto = false)
    : Flag(name, (auto ? "auto|" : "") + string.Join('|', Enum.GetNames(type).Select(WordFor)), description)
{
    /// <summary>A member as help spells it. The formats that other programs have named are one word.</summary>
    public static string WordFor(string member) =>
        member is "LibMrp" or "MovingAi"
            ? member.ToLowerInvariant()
            : JsonNamingPolicy.KebabCaseLower.ConvertName(member);

    public object? Value(ParseResult parsed)
    {
        if (Text(parsed) is not { } text || (auto && text.Equals("auto", StringComparison.OrdinalIgnoreCase)))
            return null;
        if (Array.Find(Enum.GetNames(type), member => Spelling.AreSame(text, member)) is { } found)
            return Enum.Parse(type, found);
        throw Wrong(text, $"one of {HelpName}", Arguments.Suggestion(text, (HelpName ?? "").Split('|')));
    }
}
