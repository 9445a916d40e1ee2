using System.Buffers;
using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>Reads lines of numbers and keywords, whichever way an editor or a spreadsheet has separated and quoted them.</summary>
internal static class Words
{
    private static readonly char[] Separators = [' ', '\t', ',', ';', '|', '"', '\u00A0'];
    private static readonly SearchValues<char> AnySeparator = SearchValues.Create(Separators);

    public static string[] Of(string line) => line.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether the line is a spreadsheet's empty row.</summary>
    public static bool AreNone(string line) => line.AsSpan().Trim(Separators).IsEmpty;

    public static int CountNumbers(string[] words)
    {
        var count = 0;
        foreach (var word in words)
            count += double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? 1 : 0;
        return count;
    }

    /// <summary>A whole number, also if written as 3.0, 3,0 or 3e0; otherwise null. Three zeros might mark thousands, and are refused.</summary>
    public static int? Whole(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (text.IndexOfAny('.', ',') is > 0 and var mark && text[(mark + 1)..] is { Length: > 0 and not 3 } decimals && !decimals.ContainsAnyExcept('0'))
            text = text[..mark];
        return int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) ? value
            : text.ContainsAny('e', 'E') && Real(text.ToString()) is { } real && real == (int)real ? (int)real
            : null;
    }

    /// <summary>A number with a decimal point or comma; otherwise null.</summary>
    public static double? Real(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    /// <summary>Reads a line such as <c>(1,2)->(1,3)</c> or <c>(1,2),(7,7),</c>, and hands on each pair.</summary>
    /// <returns>Null, or the text that is no pair.</returns>
    public static string? Pairs(ReadOnlySpan<char> text, Action<int, int> take)
    {
        const string Links = " \t,;\"->\u00A0";
        for (text = text.TrimStart(Links); !text.IsEmpty; text = text.TrimStart(Links))
        {
            var pair = text[..(text.IndexOf(')') is >= 0 and var close ? close + 1 : text.Length)];
            var inside = pair is ['(', .., ')'] ? pair[1..^1].Trim() : [];
            var gap = inside.IndexOfAny(AnySeparator);
            var rest = gap < 0 ? [] : inside[gap..].TrimStart(Separators);
            if (gap < 0 || rest.Contains(',') || Whole(inside[..gap]) is not { } first || Whole(rest) is not { } second)
                return pair.ToString();
            take(first, second);
            text = text[pair.Length..];
        }

        return null;
    }
}
