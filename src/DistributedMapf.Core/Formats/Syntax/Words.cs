using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// Reads lines of numbers and keywords, whichever way an editor or a spreadsheet has separated and quoted them.
/// </summary>
internal static class Words
{
    public static readonly char[] Separators = [' ', '\t', ',', ';', '|', '"', '\u00A0'];

    public static string[] Of(string line) => line.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether the line is a spreadsheet's empty row.</summary>
    public static bool AreNone(string line) => line.AsSpan().Trim(Separators).IsEmpty;

    public static int CountNumbers(string[] words)
    {
        var count = 0;
        foreach (var word in words)
        {
            var isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
            if (isNumber && double.IsFinite(number))
                count++;
        }

        return count;
    }

    /// <summary>
    /// A whole number, also if written as 3.0, 3,0 or 3e0; otherwise null. Three zeros might mark thousands, and are
    /// refused.
    /// </summary>
    public static int? AsInt(ReadOnlySpan<char> text)
    {
        text = WithoutZeroDecimals(text.Trim());
        if (int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value))
            return value;
        var hasExponent = text.ContainsAny('e', 'E');
        if (hasExponent && AsDouble(text.ToString()) is { } real && real == (int)real)
            return (int)real;
        return null;
    }

    /// <summary>A number with a decimal point or comma; otherwise null.</summary>
    public static double? AsDouble(string text)
    {
        var isNumber = double.TryParse(
            text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    /// <summary>
    /// What to ask for in place of a text that is no whole number. It names the limit if that is the cause.
    /// </summary>
    public static string WholeNumberFor(string? text) =>
        text is not null && AsDouble(text) is > int.MaxValue or < int.MinValue
            ? $"a whole number within the limit of {int.MaxValue}"
            : "a whole number";

    /// <summary>Yes or no in the usual words; otherwise null.</summary>
    public static bool? AsBool(string? text) => text?.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => null,
    };

    private static ReadOnlySpan<char> WithoutZeroDecimals(ReadOnlySpan<char> text)
    {
        var mark = text.IndexOfAny('.', ',');
        if (mark <= 0)
            return text;
        var decimals = text[(mark + 1)..];
        var areZeroDecimals = decimals.Length is > 0 and not 3 && !decimals.ContainsAnyExcept('0');
        return areZeroDecimals ? text[..mark] : text;
    }
}
