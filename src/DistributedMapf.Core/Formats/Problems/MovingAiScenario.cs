using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The scenarios of the MovingAI benchmarks: <c>version 1</c>, then for each agent its bucket, map name, map width and
/// height, start x and y, goal x and y, and distance. An instance is the first k rows; agents are named by index.
/// </summary>
internal static class MovingAiScenario
{
    private const int Columns = 9;

    public static AgentList Read(InputFile file, Map map)
    {
        if (!map.IsGrid)
            throw file.Fault("a MovingAI scenario gives grid cells, but the map is a roadmap");
        var rows = FileKinds.Body(file);
        if (rows.Count > 0 && Words.Of(rows[0].Text)[0].Equals("version", StringComparison.OrdinalIgnoreCase))
            rows.RemoveAt(0);

        // A row of column names.
        if (rows.Count > 1
            && Words.Of(rows[0].Text) is { Length: >= Columns - 1 } words
            && Words.CountNumbers(words) == 0)
        {
            CheckHeader(file, rows[0]);
            rows.RemoveAt(0);
        }

        return new(file, rows.ConvertAll(row => row.Number), index => ReadRow(file, map, rows[index], index));
    }

    /// <summary>The distance column is written as 0, which readers take as unknown.</summary>
    public static void Write(Problem problem, string mapName, TextWriter writer)
    {
        writer.WriteLine("version 1");
        mapName = string.Concat(
            mapName.Select(character => char.IsControl(character) || character == '"' ? '_' : character));
        mapName = CsvText.Guarded(mapName);
        var map = string.Create(CultureInfo.InvariantCulture, $"{mapName}\t{problem.Map.Width}\t{problem.Map.Height}");
        foreach (var (_, start, goal) in problem.Agents)
        {
            writer.WriteLine(
                string.Create(CultureInfo.InvariantCulture, $"0\t{map}\t{start.X}\t{start.Y}\t{goal.X}\t{goal.Y}\t0"));
        }
    }

    /// <summary>Columns are read by their order, so names that say otherwise must not pass.</summary>
    private static void CheckHeader(InputFile file, TextLine header)
    {
        RobotField[] order = [RobotField.StartX, RobotField.StartY, RobotField.GoalX, RobotField.GoalY];
        var named = RobotColumns.FieldsOf(Numbers(header.Text) ?? []).Where(order.Contains).ToList();
        if (named.Count == order.Length && !named.SequenceEqual(order))
        {
            throw file.Fault(
                "a MovingAI scenario has start x, start y, goal x and goal y in this order; reorder the columns, "
                + "or keep only these four",
                header.Number);
        }
    }

    private static Agent ReadRow(InputFile file, Map map, TextLine row, int index)
    {
        var fields = Numbers(row.Text) ?? throw file.Fault(
            $"a scenario row needs {Columns} columns (bucket, map, width, height, start x, start y, goal x, goal y, "
            + $"distance), not {Words.Of(row.Text).Length}", row.Number);
        var width = Number(0, "map width");
        var height = Number(1, "map height");

        // Scenarios that are typed by hand give 0 by 0 for any size.
        if ((width, height) != (0, 0) && (width != map.Width || height != map.Height))
        {
            var hint = width == map.Height && height == map.Width ? "; x and y seem to be swapped" : "";
            throw file.Fault(
                $"this row is for a map of width {width} and height {height}, "
                + $"but the map has width {map.Width} and height {map.Height}{hint}",
                row.Number);
        }

        // In a row with commas between its cells, a distance with a decimal comma is split into two cells.
        var mayBeDecimals = !row.Text.AsSpan().ContainsAny("\t;|") && fields[^1].All(char.IsAsciiDigit);
        if (fields.Count > Columns - (mayBeDecimals ? 1 : 2))
            file.Warnings.Skip($"column {Columns + 1}", "a scenario", row.Number, "nothing after the distance is read");
        return new(
            AgentList.NameOf(index),
            new(Number(2, "start x"), Number(3, "start y")),
            new(Number(4, "goal x"), Number(5, "goal y")));

        int Number(int column, string what)
        {
            var cell = fields[column];
            return Words.AsInt(cell) ?? throw file.Fault(
                $"the {what} must be {Words.WholeNumberFor(cell)}, not {InputFile.Quote(cell)}", row.Number);
        }
    }

    /// <summary>The cells from the width on; null if the row is too short.</summary>
    private static List<string>? Numbers(string row)
    {
        foreach (var delimiter in "\t;|, ")
        {
            var table = new TableReader(row, delimiter);
            table.Next();

            // Runs of tabs may only line the columns up, and a sheet's first columns may be empty.
            var filled = table.Cells.FindAll(cell => cell.Length > 0);
            var cells = delimiter == '\t' && filled.Count >= Columns
                ? filled
                : [.. table.Cells.SkipWhile(cell => cell.Length == 0)];

            // Only a row of spaces is counted from its end, because the map's name may hold spaces.
            if (cells.Count >= Columns)
                return delimiter == ' ' ? cells[^7..] : cells[2..];
        }

        return null;
    }
}
