namespace DistributedMapf.Formats;

/// <summary>The plain files of CBSH2-RTC and its relatives, which put the row first: a map under <c>rows,cols</c>, and agents under their count.</summary>
internal static class CommaFiles
{
    public static Map ReadMap(InputFile file)
    {
        var lines = FileKinds.Body(file);
        var (line, sizes) = (lines[0].Number, Words.Of(lines[0].Text));
        return GridRows.Read(file, GridRows.Size(file, sizes[^1], line), GridRows.Size(file, sizes[0], line), line, lines[1..]);
    }

    public static AgentList ReadAgents(InputFile file)
    {
        var lines = FileKinds.Body(file);
        var rows = lines[1..];
        if (Words.Whole(Words.Of(lines[0].Text)[0]) != rows.Count)
            throw file.Fault($"this line says that {InputFile.Quote(lines[0].Text)} agents follow, but {rows.Count} do", lines[0].Number);
        return new(file, rows.ConvertAll(row => row.Number), index => Array.ConvertAll(Words.Of(rows[index].Text), word => Words.Whole(word)) is [{ } row, { } column, { } goalRow, { } goalColumn]
            ? new(AgentList.NameOf(index), new(column, row), new(goalColumn, goalRow))
            : throw file.Fault($"an agent needs four whole numbers (start row and column, goal row and column), not {InputFile.Quote(rows[index].Text)}", rows[index].Number));
    }
}
