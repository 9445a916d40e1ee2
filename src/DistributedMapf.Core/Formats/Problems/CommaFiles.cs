namespace DistributedMapf.Formats;

/// <summary>
/// The plain files of CBSH2-RTC and its relatives, which put the row first: a map under <c>rows,cols</c>, and agents
/// under their count. The instances of university courses hold both, one after the other.
/// </summary>
internal static class CommaFiles
{
    public static (Map Map, AgentList? Agents) ReadMap(InputFile file)
    {
        var lines = FileKinds.Body(file, mayHoldGrid: true);
        var line = lines[0].Number;
        var sizes = Words.Of(lines[0].Text);
        var width = GridRows.Size(file, sizes[^1], line);
        var height = GridRows.Size(file, sizes[0], line);
        var end = 1;
        while (end < lines.Count && !BeginsAgents(lines, end))
            end++;
        var map = GridRows.Read(file, width, height, line, lines[1..end]);
        return (map, end == lines.Count ? null : ReadAgents(file, lines[end..].FindAll(row => row.Text[0] != '#')));
    }

    public static AgentList ReadAgents(InputFile file) => ReadAgents(file, FileKinds.Body(file));

    /// <summary>Whether a line is a count with a row of four numbers under it. No grid has two such rows.</summary>
    private static bool BeginsAgents(List<TextLine> lines, int index) =>
        index > 1 && index + 1 < lines.Count
        && Words.AsInt(lines[index].Text.TrimEnd(',', ';')) > 0
        && Words.CountNumbers(Words.Of(lines[index + 1].Text)) >= 4;

    private static AgentList ReadAgents(InputFile file, List<TextLine> lines)
    {
        var rows = lines[1..];
        if (Words.AsInt(Words.Of(lines[0].Text)[0]) != rows.Count)
        {
            throw file.Fault(
                $"this line gives {InputFile.Quote(lines[0].Text)} as the number of agents, "
                + $"but the file lists {rows.Count}",
                lines[0].Number);
        }

        return AgentList.OfNumbers(
            file, rows, "start row and column, goal row and column", (row, column) => new(column, row));
    }
}
