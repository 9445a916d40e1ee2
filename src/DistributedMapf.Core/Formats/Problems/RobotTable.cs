namespace DistributedMapf.Formats;

/// <summary>Robots as a table: a start and a goal, each in one column or as x and y, and perhaps a name.</summary>
internal sealed class RobotTable
{
    private readonly InputFile file;
    private readonly Map map;
    private readonly Table table;
    private readonly RobotField[] fields;
    private readonly HeightChecker heightChecker;

    private RobotTable(InputFile file, Map map)
    {
        this.file = file;
        this.map = map;
        table = Table.Find(file, RobotColumns.AreHeader, file.Detected.Line)
            ?? throw file.Fault("the header is damaged", file.Detected.Line);
        fields = RobotColumns.FieldsOf(table.Headers);
        heightChecker = new(file);
    }

    public static AgentList Read(InputFile file, Map map) => new RobotTable(file, map).Read();

    /// <summary>Joins the cells into which a delimiter has cut a place such as (3,4).</summary>
    private static void JoinBrackets(List<string> cells)
    {
        for (var first = 0; first < cells.Count - 1; first++)
        {
            var onlyOpens = cells[first] is ['(' or '[', .., not (')' or ']')];
            var nextOnlyCloses = cells[first + 1] is [not ('(' or '['), .., ')' or ']'];
            if (onlyOpens && nextOnlyCloses)
            {
                cells[first] += $",{cells[first + 1]}";
                cells.RemoveAt(first + 1);
            }
        }
    }

    /// <summary>Such as "goal" or "start x".</summary>
    private static string Describe(RobotField field)
    {
        var word = field.ToString().ToLowerInvariant();
        return field is RobotField.Name or RobotField.Start or RobotField.Goal ? word : $"{word[..^1]} {word[^1]}";
    }

    private AgentList Read()
    {
        CheckColumns();
        List<int> lines = [];
        List<string[]> rows = [];
        while (table.Next())
        {
            if (IsComment())
                continue;
            JoinBrackets(table.Cells);
            table.CheckRow();
            lines.Add(table.Line);
            rows.Add([.. table.Cells]);
        }

        return new(file, lines, index => ReadRow(new(rows[index], lines[index]), index));
    }

    private void CheckColumns()
    {
        foreach (var (field, count) in fields.CountBy(field => field))
        {
            if (field != RobotField.Other && count > 1)
                throw table.Twice(Describe(field));
        }

        HashSet<RobotField> read = [RobotField.Name, .. FieldsFor(RobotField.Start), .. FieldsFor(RobotField.Goal)];
        table.CheckColumns(IsRead, header => AgentList.HintFor(new ColumnHeader(header).Name));
        var measured = table.Headers.Where((header, column) => IsRead(column) && IsInUnitsOfLength(header));
        if (map.IsGrid && measured.FirstOrDefault() is { } first)
        {
            file.Warnings.Add(
                $"the numbers under {InputFile.Quote(first)} were read as cells of the grid, and not converted",
                table.HeaderLine);
        }

        bool IsRead(int column) => read.Contains(fields[column]);

        static bool IsInUnitsOfLength(string header) =>
            new ColumnHeader(header).Remark is "m" or "mm" or "cm" or "ft" or "metres" or "meters";
    }

    /// <summary>A row that begins with a number such as #1, and has more cells, is a robot.</summary>
    private bool IsComment() =>
        table[0].StartsWith('#') && !(table[0] is ['#', >= '0' and <= '9', ..] && table.Cells.Count > 2);

    /// <summary>The columns that give one end. A grid takes x and y if it can, and a roadmap a vertex's name.</summary>
    private RobotField[] FieldsFor(RobotField end)
    {
        RobotField[] axes = [end + 1, end + 2];
        if (map.IsGrid && axes.All(fields.Contains))
            return [.. axes, end + 3];
        if (fields.Contains(end))
            return [end];
        if (!map.IsGrid)
        {
            throw file.Fault(
                $"the map is a roadmap, so the {Describe(end)} must be a vertex's name; write name,start,goal",
                table.HeaderLine);
        }

        var missing = Describe(axes.First(axis => !fields.Contains(axis)));
        var unknown = table.Headers
            .Where((_, column) => fields[column] == RobotField.Other)
            .Take(3)
            .Select(header => InputFile.Quote(header))
            .ToList();
        var others = unknown.Count == 0 ? "" : $", and the meaning of {string.Join(", ", unknown)} is unknown";
        throw file.Fault(
            $"the header has no column for the {missing}{others}; write name,start_x,start_y,goal_x,goal_y",
            table.HeaderLine);
    }

    private Agent ReadRow(Row row, int index)
    {
        var name = CsvText.Unguarded(CellOf(row, RobotField.Name));
        return new(
            name.Length > 0 ? name : AgentList.NameOf(index),
            PlaceOf(row, RobotField.Start),
            PlaceOf(row, RobotField.Goal));
    }

    private Place PlaceOf(Row row, RobotField end)
    {
        if (FieldsFor(end) is [var across, var down, var up])
        {
            if (fields.Contains(up))
            {
                heightChecker.Check(
                    Words.AsDouble(CellOf(row, up)), row.Line, table.Headers[Array.IndexOf(fields, up)]);
            }

            return new(IntOf(row, across), IntOf(row, down));
        }

        var cell = CellOf(row, end);
        if (!map.IsGrid && cell.Length > 0)
            return map.IsFree(new(cell)) ? new(cell) : new(CsvText.Unguarded(cell));
        var remark = new ColumnHeader(table.Headers[Array.IndexOf(fields, end)]).Remark;
        var isRowFirst = remark.StartsWith("row", StringComparison.Ordinal) || remark is "yx" or "ij" or "rc";
        return Array.ConvertAll(Words.Of(cell.Trim('(', ')', '[', ']')), word => Words.AsInt(word)) switch
        {
            [{ } first, { } second] => isRowFirst ? new(second, first) : new(first, second),
            [not null, not null, not null] =>
                throw file.Fault(
                    $"the {Describe(end)} has a third coordinate, {UnsupportedFeature.OnOneFloor}",
                    row.Line),
            _ =>
                throw file.Fault(
                    $"the {Describe(end)} must be {(map.IsGrid ? "a cell such as (3, 4)" : "a vertex's name")}, "
                    + $"not {InputFile.Quote(cell)}",
                    row.Line),
        };
    }

    private int IntOf(Row row, RobotField field)
    {
        var cell = CellOf(row, field);
        return Words.AsInt(cell) ?? throw file.Fault(
            $"the {Describe(field)} must be {Words.WholeNumberFor(cell)}, not {InputFile.Quote(cell)}", row.Line);
    }

    private string CellOf(Row row, RobotField field)
    {
        var cell = row.Cells.ElementAtOrDefault(Array.IndexOf(fields, field)) ?? "";
        return file.MayBeMisdecoded(cell) ? throw file.Fault(InputFile.UnknownCodePage, row.Line) : cell;
    }

    private sealed record Row(string[] Cells, int Line);
}
