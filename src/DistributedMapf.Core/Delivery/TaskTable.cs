using System.Globalization;
using System.Text.RegularExpressions;

namespace DistributedMapf.Formats;

/// <summary>
/// The table of tasks; see docs/delivery.md. The header is the first line that names a pickup and a delivery column.
/// </summary>
internal static partial class TaskTable
{
    /// <summary>
    /// Spreadsheets count days and Unix counts seconds, so dates as numbers are large and lie close together.
    /// </summary>
    private const double FirstSerialDate = 40_000;
    private const double SerialDateSpread = 50;

    public static DeliveryProblem Read(InputFile input, Site site)
    {
        var file = input.SheetWhere(sheet => TaskColumns.FindTable(sheet) is not null);
        var table = TaskColumns.FindTable(file)
            ?? throw WrongFile.Fault(
                file, "a table of tasks", "tasks stand under a header such as 'pickup,delivery,release'");
        var columns = new TaskColumns(table);
        var ids = site.Nodes.ToLookup(node => node.Id.Trim(), node => node.Id, StringComparer.OrdinalIgnoreCase);
        List<DeliveryTask> tasks = [];
        List<TextLine> releases = [];
        while (table.Next())
        {
            if (IsComment())
                continue;
            table.CheckRow();
            if (tasks.Count == DeliveryLimits.Tasks)
                throw table.Fault($"there are more than the limit of {DeliveryLimits.Tasks} tasks");
            tasks.Add(new(IdOf(table[columns.Pickup]), IdOf(table[columns.Delivery])));
            releases.Add(new(table.Line, $"{DayOf(table[columns.ReleaseDate])} {table[columns.Release]}".Trim()));
        }

        var times = ReadReleases(file, table, columns, releases);
        int[] read = [columns.Pickup, columns.Delivery, columns.ReleaseDate, times is null ? -1 : columns.Release];
        table.CheckColumns(read.Contains, TaskColumns.HintFor);
        var timed = tasks.Select((task, row) => task with { Release = times?[row] ?? 0 });
        return new(site, timed, new(file.Name, releases.ConvertAll(cell => cell.Number)))
        {
            SkippedInput = file.Warnings.All,
        };

        // A row such as "#7,store,wall" is a task, and so is one with a typo in one of its places.
        bool IsComment()
        {
            if (!table[0].StartsWith('#') || ids.Contains(table[columns.Pickup]))
                return false;
            var hasPlaceInFirstColumn = columns.Pickup == 0 || columns.Delivery == 0;
            return hasPlaceInFirstColumn || !ids.Contains(table[columns.Delivery]);
        }

        string IdOf(string cell)
        {
            if (cell.Length == 0)
            {
                throw table.Fault(
                    $"a task needs a pickup and a delivery, with {InputFile.Quote([table.Delimiter])} between cells as "
                    + $"in the header");
            }

            var unguarded = CsvText.Unguarded(cell).Trim();
            var id = ids.Contains(unguarded) ? unguarded : cell;

            // Letter case does not matter, unless it tells two nodes apart.
            return ids[id].Count() == 1 ? ids[id].First() : id;
        }
    }

    public static void Write(IReadOnlyList<DeliveryTask> tasks, TextWriter writer)
    {
        var timed = tasks.Any(task => task.Release != 0);
        writer.WriteLine(timed ? "pickup,delivery,release" : "pickup,delivery");
        foreach (var task in tasks)
        {
            var release = timed ? string.Create(CultureInfo.InvariantCulture, $",{task.Release}") : "";
            writer.WriteLine($"{CellOf(task.Pickup)},{CellOf(task.Delivery)}{release}");
        }

        static string CellOf(string id) => CsvText.Quoted(CsvText.Guarded(id));
    }

    /// <summary>Drops the time 00:00:00 that a workbook adds to a date.</summary>
    private static string DayOf(string cell) =>
        cell.EndsWith(" 00:00:00", StringComparison.Ordinal) ? cell[..cell.LastIndexOf(' ')] : cell;

    /// <summary>Null if there are none. A column whose name is only near "release" counts if it holds times.</summary>
    private static double[]? ReadReleases(InputFile file, Table table, TaskColumns columns, List<TextLine> cells)
    {
        if (columns.Release < 0)
            return null;
        var header = table.Headers[columns.Release];
        var first = cells.Find(cell => cell.Text.Length > 0)?.Text ?? "0";
        if (columns.ReleaseIsMisspelt && !first.Any(char.IsAsciiDigit))
            return null;
        if (columns.ReleaseIsMisspelt)
        {
            file.Warnings.Add(
                $"the column {InputFile.Quote(header)} was read as 'release'; rename it if it is something else",
                table.HeaderLine);
        }

        if (TimeColumn.IsTime(first))
            return new TimeColumn(file, "release").Read(cells);
        if (OtherUnit().IsMatch(new ColumnHeader(header).Full))
        {
            file.Warnings.Add(
                $"the numbers under {InputFile.Quote(header)} were not converted: "
                + $"they count in the unit of the action times",
                table.HeaderLine);
        }

        var numbers = new NumberColumn(cells.Select(cell => cell.Text), pointIsUsual: table.Delimiter != ';');
        double[] times = [.. cells.Select(NumberOf)];
        if (LookLikeDates(times))
        {
            file.Warnings.Add(
                $"no task is released before {Prose.Figure(times.Min())}; if these numbers stand for dates, "
                + $"write them as 2026-12-24 08:30",
                cells[0].Number);
        }

        return times;

        double NumberOf(TextLine cell)
        {
            if (cell.Text.Length == 0)
                return 0;
            var fault = numbers.TryRead(cell.Text, out var time);
            return fault is null ? time : throw file.Fault($"the release {fault}", cell.Number);
        }
    }

    private static bool LookLikeDates(double[] times)
    {
        if (times.Length == 0)
            return false;
        var earliest = times.Min();
        return earliest >= FirstSerialDate && times.Max() - earliest < earliest / SerialDateSpread;
    }

    [GeneratedRegex("(?:mins?|minutes?|ms|milliseconds?|h|hrs?|hours?|days?)$")]
    private static partial Regex OtherUnit();
}
