using System.Text;
using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// Writes long lists for the page; columns.js reads them. Whole numbers become one string: each one's difference from the
/// one before, with its sign as the lowest bit, in letters of five bits and a sixth that says that more follow. A step
/// of a route or a clock so takes one or two bytes.
/// </summary>
internal static class Columns
{
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    private const int More = 32;
    private const int Decimals = 6;

    /// <summary>Twice the difference of two such numbers is still exact in JavaScript.</summary>
    private const double LargestPacked = 1e15;

    public static void WriteColumn(this Utf8JsonWriter json, string name, IEnumerable<int> numbers) => json.WriteColumn(name, numbers.Select(number => (double)number));

    public static void WriteColumn(this Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        if (Pack(numbers) is { } packed)
        {
            json.WriteString(name, packed);
        }
        else
        {
            json.WriteStartArray(name);
            foreach (var number in numbers)
                json.WriteNumberValue(Math.Round(number, Decimals));
            json.WriteEndArray();
        }

        json.Flush();
    }

    /// <summary>Null unless all are whole.</summary>
    private static string? Pack(IEnumerable<double> numbers)
    {
        var (text, before) = (new StringBuilder(), 0L);
        foreach (var number in numbers)
        {
            if (!double.IsInteger(number) || Math.Abs(number) > LargestPacked)
                return null;
            var change = (long)number - before;
            var bits = change < 0 ? (-2 * change) - 1 : 2 * change;
            for (; bits >= More; bits /= More)
                text.Append(Letters[More + (int)(bits % More)]);
            text.Append(Letters[(int)bits]);
            before = (long)number;
        }

        return text.ToString();
    }
}
