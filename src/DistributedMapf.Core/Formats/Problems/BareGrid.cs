namespace DistributedMapf.Formats;

/// <summary>A grid with no header: rows of 0 and 1, or of . and #.</summary>
internal static class BareGrid
{
    /// <summary>
    /// Whether a line is a grid's first row. The line alone could also be a count, a size or a row of # above a title,
    /// so the next line must fit too.
    /// </summary>
    public static bool BeginsAt(InputFile file, int number, string line)
    {
        if (!GridRows.LooksLikeRow(line))
            return false;
        var below = Titles.LineStarts(file).SkipWhile(head => head.Number <= number).Select(head => head.Text);
        var nextPlain = below.FirstOrDefault(text => text[0] != '#');

        // Lines that begin with # may be a banner above a file of any format.
        if (line[0] == '#')
        {
            return nextPlain is null
                ? below.Prepend(line).Any(GridRows.IsRow)
                : GridRows.LooksLikeRow(nextPlain) && !IsCountOrSize(nextPlain) && !IsScenarioRow(nextPlain);
        }

        var next = IsCountOrSize(line)
            ? nextPlain
            : below.FirstOrDefault(text => text[0] != '#' || GridRows.LooksLikeRow(text));
        if (next is null)
            return GridRows.IsRow(line);
        var hasSameShape = Words.Of(next).Length == Words.Of(line).Length
            && GridRows.CellsOf(next).Length == GridRows.CellsOf(line).Length;
        if (IsCountOrSize(line) && !hasSameShape)
            return line[0] == '0' && GridRows.IsRow(next);
        return (GridRows.IsRow(line) || GridRows.IsRow(next)) && GridRows.LooksLikeRow(next) && !IsScenarioRow(line);
    }

    public static Map Read(InputFile file)
    {
        var rows = FileKinds.Body(file, mayHoldGrid: true).SelectMany(RowsOf).ToList();
        var width = GridRows.CellsOf(rows[0].Text).Length;
        RefuseDamagedFirstRow(file, rows[0]);
        foreach (var (line, text) in rows)
        {
            if (HasEmptyCell(text))
                throw file.Fault("this row has an empty cell; write 0 for a free cell and 1 for a blocked one", line);
            var cells = GridRows.CellsOf(text).Length;
            if (cells != width)
            {
                throw file.Fault(
                    $"this row has {Prose.Count(cells, "cell")}, but the grid's first row has {width}",
                    line);
            }
        }

        var kept = rows.Select(row => row.Number).ToHashSet();
        var comments = Titles.LineStarts(file).Where(head => head.Text[0] == '#' && !kept.Contains(head.Number));
        if (comments.FirstOrDefault(head => head.Number > rows[0].Number) is { } comment)
        {
            file.Warnings.Add(
                $"{InputFile.Quote(comment.Text)} was skipped as a comment, and is no row of the grid",
                comment.Number);
        }

        return GridRows.Read(file, width, rows.Count, rows[0].Number, rows);
    }

    /// <summary>A printed matrix closes each row with a bracket, and may have several on a line.</summary>
    private static IEnumerable<TextLine> RowsOf(TextLine line)
    {
        if (!line.Text.AsSpan().ContainsAny('[', ']'))
            return [line];
        return line.Text.Split(']')
            .Select(row => line with { Text = row.Trim(' ', ',', ';', '[') })
            .Where(row => row.Text.Length > 0);
    }

    /// <summary>
    /// A first row with wrong cells would be skipped as a title, which moves every other row up. So the line above the
    /// grid is refused if it looks like such a row, unless it only numbers the columns.
    /// </summary>
    private static void RefuseDamagedFirstRow(InputFile file, TextLine first)
    {
        var above = Titles.LineStarts(file).TakeWhile(head => head.Number < first.Number).LastOrDefault();
        if (above is not { Text: [not '#', ..] })
            return;
        var words = Words.Of(above.Text);
        var width = GridRows.CellsOf(first.Text).Length;
        var hasNoSeparators = Words.Of(first.Text).Length == 1 && words.Length == 1;
        var cells = hasNoSeparators ? [.. words[0].Select(cell => $"{cell}")] : words;
        var isNumbering = Words.AsInt(cells[0]) is { } start
            && cells.Index().All(cell => Words.AsInt(cell.Item) == start + cell.Index);
        var isAboutAsWide = Math.Abs(cells.Length - width) <= 1;
        var hasKnownCells = cells.Count(GridRows.IsRow) >= Math.Min(2, width - 1);
        if (!isNumbering && isAboutAsWide && hasKnownCells)
        {
            var wrong = InputFile.Quote(Array.Find(cells, cell => !GridRows.IsRow(cell)));
            throw file.Fault(
                $"this looks like the grid's first row, but has the unknown cell {wrong}; if it is a title, "
                + $"begin it with #",
                above.Number);
        }
    }

    private static bool IsCountOrSize(string line) =>
        Words.Of(line) is { Length: <= 2 } words && words.All(word => word.All(char.IsAsciiDigit));

    private static bool IsScenarioRow(string line) =>
        Words.Of(line) is [_, var map, ..] and { Length: >= 9 } && char.IsLetter(map[0]) && !GridRows.IsRow(map);

    private static bool HasEmptyCell(string row) => ",;\t".Any(delimiter =>
        row.TrimEnd(delimiter).Split(delimiter, StringSplitOptions.TrimEntries).Contains(""));
}
