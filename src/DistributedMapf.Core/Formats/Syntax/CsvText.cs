namespace DistributedMapf.Formats;

internal static class CsvText
{
    /// <summary>A user's text as one cell on one line. An apostrophe goes before what a spreadsheet would take for a formula.</summary>
    public static string Cell(string text)
    {
        text = string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
