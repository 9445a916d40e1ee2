using System.Text;

namespace DistributedMapf.Formats;

/// <summary>The lines above the first that belongs to a text format.</summary>
internal static class Titles
{
    /// <summary>
    /// Gives one warning for all title lines, since a damaged first row would look like one. Comments and a
    /// spreadsheet's sep= line get no warning.
    /// </summary>
    public static void WarnOfLinesAbove(InputFile file, int firstLine)
    {
        var titles = LineStarts(file)
            .TakeWhile(line => line.Number < firstLine)
            .Where(line => !IsRemark(line.Text))
            .ToList();
        if (titles is [var first, .. var more])
        {
            var others = more.Count == 0 ? "was" : $"and {Prose.Count(more.Count, "line")} after it were";
            file.Warnings.Add(
                $"{InputFile.Quote(first.Text)} {others} skipped as a title; begin a comment with #",
                first.Number);
        }
    }

    /// <summary>
    /// The first whole words of each line that is not blank. Lines are decoded only as they are asked for.
    /// </summary>
    public static IEnumerable<TextLine> LineStarts(InputFile file)
    {
        var rest = file.Content;
        for (var number = 1; !rest.IsEmpty; number++)
        {
            var lineBreak = rest.Span.IndexOfAny((byte)'\r', (byte)'\n');
            var end = lineBreak >= 0 ? lineBreak : rest.Length;
            var head = StartOf(rest.Span[..end]);
            var breakLength = rest.Span[end..].StartsWith("\r\n"u8) ? 2 : 1;
            rest = rest[Math.Min(rest.Length, end + breakLength)..];
            if (!Words.AreNone(head))
                yield return new(number, head);
        }
    }

    /// <summary>A long line is cut between two words.</summary>
    private static string StartOf(ReadOnlySpan<byte> line)
    {
        const int LongestStart = 1000;
        if (line.Length > LongestStart)
        {
            var lastGap = line[..LongestStart].LastIndexOfAny(" \t,;"u8);
            line = line[..(lastGap > 0 ? lastGap : LongestStart)];
        }

        return Encoding.UTF8.GetString(line).Trim();
    }

    private static bool IsRemark(string line) =>
        line[0] == '#' || line == "[" || line.Trim('"').StartsWith("sep=", StringComparison.OrdinalIgnoreCase);
}
