using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Cli;

/// <summary>An option whose value is numbers and ranges with commas between them, as <c>1,2..30:4</c>; or <c>auto</c> for an empty list.</summary>
internal sealed class Series(string name, string value, string description) : Flag(name, value, description)
{
    private const string Forms = "a list such as 4,8,12, a range such as 2..30 or 2..30:2, or auto";

    public List<int>? Ints(ParseResult parsed) =>
        Numbers(parsed)?.ConvertAll(number => number == (int)number ? (int)number : throw Wrong(Text(parsed) ?? "", $"a whole number, {Forms}"));

    public List<double>? Numbers(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        List<double> numbers = [];
        foreach (var part in text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? [] : text.Split(','))
        {
            var (first, last, step) = part.Split("..") switch
            {
                [var one] => (Parse(one), Parse(one), 1),
                [var from, var rest] when rest.Split(':') is { Length: <= 2 } ends => (Parse(from), Parse(ends[0]), ends.Length == 2 ? Parse(ends[1]) : 1),
                _ => throw Malformed(),
            };
            if (step <= 0 || last < first)
                throw Malformed();
            for (var number = first; number <= last; number += step)
                numbers.Add(numbers.Count < DeliveryLimits.Trials ? (double)number : throw Wrong(text, $"at most {DeliveryLimits.Trials} values"));
        }

        return numbers;

        // Decimal, so that steps of 0.1 reach the end of their range.
        decimal Parse(string digits) => decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < long.MaxValue ? number : throw Malformed();

        InputException Malformed() => Wrong(text, $"a number, {Forms}");
    }
}
