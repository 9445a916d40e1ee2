using System.Text;
using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// Writes long lists of numbers for the page; columns.js reads them. A list of whole numbers becomes one string of the
/// differences between neighbours. Each is zigzag-encoded, which puts its sign into the lowest bit, and then written as
/// a varint in base-64 letters: five bits of the number, and a sixth that says that more follow. A step of a route or
/// of a clock so takes one or two bytes.
/// </summary>
internal static class PackedColumns
{
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    private const int MoreFollow = 1 << 5;
    private const int Decimals = 6;

    /// <summary>Twice the difference of two such numbers is still exact in JavaScript.</summary>
    private const double LargestPacked = 1e15;

    public static void WriteColumn(this Utf8JsonWriter json, string name, IEnumerable<int> numbers) =>
        json.WriteColumn(name, numbers.Select(number => (double)number));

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

        // The writer would otherwise hold all columns in memory.
        json.Flush();
    }

    /// <summary>Null unless all are whole.</summary>
    private static string? Pack(IEnumerable<double> numbers)
    {
        var text = new StringBuilder();
        var previous = 0L;
        foreach (var number in numbers)
        {
            if (!double.IsInteger(number) || Math.Abs(number) > LargestPacked)
                return null;
            var difference = (long)number - previous;
            var zigzag = difference < 0 ? (-2 * difference) - 1 : 2 * difference;
            while (zigzag >= MoreFollow)
            {
                text.Append(Letters[MoreFollow + (int)(zigzag % MoreFollow)]);
                zigzag /= MoreFollow;
            }

            text.Append(Letters[(int)zigzag]);
            previous = (long)number;
        }

        return text.ToString();
    }
}
