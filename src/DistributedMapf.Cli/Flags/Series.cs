using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Cli;

/// <summary>
/// An option whose value is numbers and ranges with commas between them, as <c>1,2..30:4</c>; or <c>auto</c> for an
/// empty list.
/// </summary>
internal sealed class Series(string name, string value, string description) : Flag(name, value, description)
{
    private const string Forms = "a list such as 4,8,12, a range such as 2..30 or 2..30:2, or auto";

    public List<int>? Ints(ParseResult parsed)
    {
        var numbers = Numbers(parsed);
        if (numbers?.Exists(number => number != (int)number) == true)
            throw Wrong(Text(parsed) ?? "", $"a whole number, {Forms}");
        return numbers?.ConvertAll(number => (int)number);
    }

    public List<double>? Numbers(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        if (text.Equals("auto", StringComparison.OrdinalIgnoreCase))
            return [];
        List<double> numbers = [];
        foreach (var part in text.Split(','))
        {
            if (ParseRange(part) is not var (first, last, step) || step <= 0 || last < first)
                throw Wrong(text, $"a number, {Forms}");
            for (var number = first; number <= last; number += step)
            {
                if (numbers.Count == DeliveryLimits.Trials)
                    throw Wrong(text, $"at most {DeliveryLimits.Trials} values");
                numbers.Add((double)number);
            }
        }

        return numbers;
    }

    /// <summary>Reads N, FIRST..LAST or FIRST..LAST:STEP; null for anything else.</summary>
    private static (decimal First, decimal Last, decimal Step)? ParseRange(string text)
    {
        string[] parts = text.Split("..") switch
        {
            [var only] => [only, only, "1"],
            [var from, var rest] when rest.Contains(':', StringComparison.Ordinal) => [from, .. rest.Split(':')],
            [var from, var to] => [from, to, "1"],
            _ => [],
        };
        return Array.ConvertAll(parts, Parse) is [{ } first, { } last, { } step] ? (first, last, step) : null;
    }

    /// <summary>As a decimal, so that steps of 0.1 reach the end of their range.</summary>
    private static decimal? Parse(string digits)
    {
        var isNumber = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && Math.Abs(number) < long.MaxValue ? number : null;
    }
}
