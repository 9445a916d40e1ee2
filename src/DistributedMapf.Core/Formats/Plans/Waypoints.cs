using System.Buffers;

namespace DistributedMapf.Formats;

/// <summary>One bracket of a plan in text: two coordinates, and perhaps a time.</summary>
internal readonly record struct Waypoint(int First, int Second, double? Time);

/// <summary>
/// Reads lines such as <c>(1,2)->(1,3)</c> and <c>(1,2),(7,7),</c>. After its coordinates, a bracket may hold a time, a
/// heading or both.
/// </summary>
internal static class Waypoints
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(Words.Separators);

    public const string TurnsAreWaits = "a turn on the spot counts as a wait";

    private const string BetweenBrackets = " \t,;\"->\u00A0";

    private static readonly HashSet<string> Headings = new(StringComparer.OrdinalIgnoreCase)
    {
        "X_PLUS", "X_MINUS", "Y_PLUS", "Y_MINUS", "NONE", "N", "E", "S", "W", "north", "east", "south", "west", "up",
        "down", "left", "right",
    };

    /// <summary>Hands on each bracket. Headings are skipped, with a warning.</summary>
    /// <returns>Null, or the text that is no waypoint.</returns>
    public static string? Read(InputFile file, int line, ReadOnlySpan<char> text, Action<Waypoint> take)
    {
        text = text.TrimStart(BetweenBrackets);
        while (!text.IsEmpty)
        {
            var close = text.IndexOf(')');
            var bracket = close < 0 ? text : text[..(close + 1)];
            if (bracket is not ['(', .. var inside, ')'] || Parse(inside, out var hasHeading) is not { } waypoint)
                return bracket.ToString();
            if (hasHeading)
                WarnOfHeadings(file, line);
            take(waypoint);
            text = text[bracket.Length..].TrimStart(BetweenBrackets);
        }

        return null;
    }

    public static void WarnOfHeadings(InputFile file, int line) =>
        file.Warnings.Skip("heading", "a step", line, TurnsAreWaits);

    private static Waypoint? Parse(ReadOnlySpan<char> inside, out bool hasHeading)
    {
        hasHeading = false;
        if (Words.AsInt(NextWord(ref inside)) is not { } first || Words.AsInt(NextWord(ref inside)) is not { } second)
            return null;
        double? time = null;
        for (var word = NextWord(ref inside); !word.IsEmpty; word = NextWord(ref inside))
        {
            if (time is null && (Words.AsInt(word) ?? Words.AsDouble(word.ToString())) is { } moment)
                time = moment;
            else if (!hasHeading && Headings.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word.Trim('\'')))
                hasHeading = true;
            else
                return null;
        }

        return new(first, second, time);
    }

    /// <summary>Takes the first word off a text; empty at its end.</summary>
    private static ReadOnlySpan<char> NextWord(scoped ref ReadOnlySpan<char> text)
    {
        var start = 0;
        while (start < text.Length && Separators.Contains(text[start]))
            start++;
        var end = start;
        while (end < text.Length && !Separators.Contains(text[end]))
            end++;
        var word = text[start..end];
        text = text[end..];
        return word;
    }
}
