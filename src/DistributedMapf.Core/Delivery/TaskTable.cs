using System.Globalization;
using System.Text;

namespace DistributedMapf.Formats;

/// <summary>
/// The table of tasks; see docs/delivery.md. The header is the first line that names a pickup and a delivery column,
/// and shows the delimiter. Whatever stands above it is a title.
/// </summary>
internal static class TaskTable
{
    private const string Delimiters = ",;\t| ";
    private const int MostTitleLines = 100;

    private enum Column
    {
        Other,
        Pickup,
        Delivery,
        Release,
    }

    public static DeliveryProblem Read(InputFile file, Site site)
    {
        // Ctrl-Z ends the files of some old programs.
        ReadingCost.Take(file.Content.Length, ReadingCost.TextByte);
        var table = FindHeader(file, Encoding.UTF8.GetString(file.Content.Span).TrimEnd('\x1A').ReplaceLineEndings("\n"));
        var columns = table.Cells.ConvertAll(ColumnOf);
        if (columns.Where(column => column != Column.Other).CountBy(column => column).FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
            throw file.Fault($"two columns give the {twice.Key.ToString().ToLowerInvariant()}; remove or rename one", table.Line);
        var (pickup, delivery, release) = (columns.IndexOf(Column.Pickup), columns.IndexOf(Column.Delivery), columns.IndexOf(Column.Release));

        var ids = site.Nodes.ToLookup(node => node.Id.Trim(), node => node.Id, StringComparer.OrdinalIgnoreCase);
        List<DeliveryTask> tasks = [];
        List<string> releases = [];
        List<int> lines = [];
        while (table.Next())
        {
            if (table.Fault is not null)
                throw file.Fault(table.Fault, table.Line);
            if (table.Cells.Count == 0 || (table[0].StartsWith('#') && !ids.Contains(table[pickup])))
                continue;
            if (table.Cells.Count > columns.Count)
                throw file.Fault($"this row has {table.Cells.Count} cells, but the header has {columns.Count}; put quotation marks round a cell that holds the delimiter, such as a decimal comma", table.Line);
            if (tasks.Count == DeliveryLimits.Tasks)
                throw file.Fault($"there are more than the limit of {DeliveryLimits.Tasks} tasks", table.Line);
            tasks.Add(new(IdOf(table[pickup]), IdOf(table[delivery])));
            releases.Add(table[release]);
            lines.Add(table.Line);
        }

        var numbers = new NumberColumn(releases, pointIsUsual: table.Delimiter != ';');
        for (var task = 0; task < tasks.Count; task++)
        {
            if (releases[task].Length > 0)
                tasks[task] = numbers.TryRead(releases[task], out var time) is { } fault ? throw file.Fault($"the release {fault}", lines[task]) : tasks[task] with { Release = time };
        }

        return new(site, tasks, new(file.Name, lines));

        string IdOf(string cell) => cell.Length == 0 ? throw file.Fault($"a task needs a pickup and a delivery, with {InputFile.Quote([table.Delimiter])} between cells as in the header", table.Line)
            : ids[cell].Count() == 1 ? ids[cell].First() : cell;
    }

    public static void Write(IReadOnlyList<DeliveryTask> tasks, TextWriter writer)
    {
        var timed = tasks.Any(task => task.Release != 0);
        writer.WriteLine(timed ? "pickup,delivery,release" : "pickup,delivery");
        foreach (var task in tasks)
            writer.WriteLine($"{Escape(task.Pickup)},{Escape(task.Delivery)}{(timed ? string.Create(CultureInfo.InvariantCulture, $",{task.Release}") : "")}");
    }

    private static string Escape(string cell) => cell.AsSpan().ContainsAny(",\"\n") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

    /// <summary>A title may itself read "Pickup and delivery", so spaces are tried last, and only on a line of known names.</summary>
    private static TableReader FindHeader(InputFile file, string text)
    {
        for (int start = 0, line = 0, titles = 0; start < text.Length && titles <= MostTitleLines; line++)
        {
            var end = text.IndexOf('\n', start) is >= 0 and var found ? found : text.Length;
            if (!text.AsSpan(start, end - start).IsWhiteSpace())
            {
                titles++;
                foreach (var delimiter in Delimiters)
                {
                    var table = new TableReader(text, delimiter, start, line);
                    if (table.Next() && table.Cells.ConvertAll(ColumnOf) is var columns && columns.Contains(Column.Pickup) && columns.Contains(Column.Delivery) && (delimiter != ' ' || !columns.Contains(Column.Other)))
                        return table;
                }
            }

            start = end + 1;
        }

        throw file.Fault("expected a table of tasks under a header such as 'pickup,delivery' or 'pickup,delivery,release'", 1);
    }

    private static Column ColumnOf(string header) => string.Concat(header.Where(char.IsLetter)).ToLowerInvariant() switch
    {
        "pickup" or "pickupnode" or "from" => Column.Pickup,
        "delivery" or "deliverynode" or "dropoff" or "to" => Column.Delivery,
        var name when name.StartsWith("release", StringComparison.Ordinal) => Column.Release,
        _ => Column.Other,
    };
}
