using System.Buffers;

namespace DistributedMapf.Formats;

/// <summary>Users' text in the cells of a table.</summary>
internal static class CsvText
{
    private const string FormulaStarts = "=+-@＝＋－＠";
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    /// <summary>A user's text as one cell on one line, which no spreadsheet takes for a formula.</summary>
    public static string Cell(string text) => Quoted(Guarded(OneLine(text)));

    public static string OneLine(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    public static string Quoted(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    /// <summary>
    /// Puts an apostrophe before a formula, and before a text that only looks guarded, so that <see cref="Unguarded"/>
    /// can tell them apart.
    /// </summary>
    public static string Guarded(string text) => IsFormula(text) ? $"'{text}" : text;

    public static string Unguarded(string cell) => cell.StartsWith('\'') && IsFormula(cell) ? cell[1..] : cell;

    private static bool IsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is [var first, ..]
        && FormulaStarts.Contains(first, StringComparison.Ordinal);
}
