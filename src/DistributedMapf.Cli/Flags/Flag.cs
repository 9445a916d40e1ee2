using System.CommandLine;
using System.Globalization;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>
/// An option with a value. All are text to the parser and converted here: that gives plain messages, and an option of
/// each value type would be compiled anew at every start.
/// </summary>
internal class Flag : Option<string?>
{
    private const double LongestSeconds = 1e9;

    public Flag(string name, string value, string description, params string[] aliases)
        : base(name, aliases)
    {
        HelpName = value;
        Description = description;
    }

    public string? Text(ParseResult parsed) => parsed.GetValue(this);

    public int? Int(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        return int.TryParse(text, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Wrong(text, "a whole number");
    }

    public double? Number(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : throw Wrong(text, "a number");
    }

    public TimeSpan? Seconds(ParseResult parsed) =>
        Number(parsed) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, LongestSeconds)) : null;

    /// <summary>Megabytes, unless the number ends in K, M or G.</summary>
    public long? Bytes(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        var digits = text.AsSpan().TrimEnd("KMGIBkmgib");
        var unit = text[digits.Length..].ToUpperInvariant() switch
        {
            "K" or "KB" or "KIB" => 1 << 10,
            "" or "M" or "MB" or "MIB" => 1 << 20,
            "G" or "GB" or "GIB" => 1 << 30,
            _ => double.NaN,
        };
        var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        var bytes = value * unit;
        return isNumber && double.IsFinite(bytes) ? (long)bytes : throw Wrong(text, "a size such as 500M or 2G");
    }

    protected InputException Wrong(string text, string expected, string suggestion = "") =>
        new($"{Name} takes {expected}, not {InputFile.Quote(text)}{suggestion}");
}
