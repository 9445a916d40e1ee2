namespace DistributedMapf.Benchmarks;

/// <summary>Prints a table a row at a time, so that a long benchmark shows its results as they come.</summary>
internal static class MarkdownTable
{
    /// <summary>Starts a table, after an empty line that parts it from what came before.</summary>
    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row(columns.Select(_ => "---"));
    }

    public static void Row(params IEnumerable<string> cells)
    {
        var padded = cells.Select(cell => cell.Length == 0 ? " " : $" {cell} ");
        Console.WriteLine($"|{string.Join('|', padded)}|");
    }
}
