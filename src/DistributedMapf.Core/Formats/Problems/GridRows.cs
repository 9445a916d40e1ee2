namespace DistributedMapf.Formats;

/// <summary>The rows of a grid as text: a letter or digit for each cell, with or without separators.</summary>
internal static class GridRows
{
    private const string Free = ".0GSEgse";
    private const string Blocked = "@#1OTWotw";
    private const string Usual = ".#@01";
    private const string Rare = "GSEOTW";

    /// <summary>A row's cells, without separators and the brackets of a printed matrix.</summary>
    public static string CellsOf(string row) => string.Concat(WordsOf(row));

    /// <summary>
    /// Whether a line could be a row, perhaps with a wrong cell or two: most of its cells are the usual ones.
    /// </summary>
    public static bool LooksLikeRow(string line)
    {
        var cells = CellsOf(line);
        var isMostlyUsual = 2 * cells.Count(cell => Usual.Contains(cell)) > cells.Length;
        return isMostlyUsual ? HasShapeOfRow(line) : IsRow(line);
    }

    /// <summary>Whether a line is a row with no wrong cell.</summary>
    public static bool IsRow(string line)
    {
        var hasUsualCell = false;
        foreach (var cell in CellsOf(line))
        {
            if (Usual.Contains(cell))
                hasUsualCell = true;
            else if (!Rare.Contains(cell))
                return false;
        }

        return hasUsualCell && HasShapeOfRow(line);
    }

    public static int Size(InputFile file, string text, int line) =>
        Words.AsInt(text) is > 0 and <= Limits.MapCells and var size
            ? size
            : throw file.Fault(
                $"a size must be a whole number from 1 to {Limits.MapCells}, not {InputFile.Quote(text)}",
                line);

    public static void CheckArea(InputFile file, int width, int height, int line)
    {
        if ((long)width * height > Limits.MapCells)
            throw file.Fault($"a map of {width} x {height} is over the limit of {Limits.MapCells} cells", line);
    }

    /// <param name="file">The file.</param>
    /// <param name="width">What its header says.</param>
    /// <param name="height">What its header says.</param>
    /// <param name="headerLine">The header's last line.</param>
    /// <param name="rows">All that follows.</param>
    public static Map Read(InputFile file, int width, int height, int headerLine, List<TextLine> rows)
    {
        CheckArea(file, width, height, headerLine);

        // Lines that begin with # are comments if the grid is whole without them.
        if (rows.Count > height)
        {
            var uncommented = rows.FindAll(row => !row.Text.StartsWith('#'));
            if (uncommented.Count == height)
                rows = uncommented;
        }

        var present = Math.Min(height, rows.Count);
        var free = new bool[width * present];
        for (var y = 0; y < present; y++)
        {
            var row = CellsOf(rows[y].Text);
            if (row.Length != width)
            {
                var areSwapped = row.Length == height && rows.Count == width;
                var hint = areSwapped ? "; its width and height seem to be swapped" : "";
                throw file.Fault(
                    $"this row has {Prose.Count(row.Length, "cell")}, but the header says width {width}{hint}",
                    rows[y].Number);
            }

            for (var x = 0; x < width; x++)
            {
                // The two usual cells are tested first, for speed.
                var cell = row[x];
                if (cell == '@')
                    continue;
                if (cell == '.' || Free.Contains(cell))
                    free[(y * width) + x] = true;
                else if (!Blocked.Contains(cell))
                    throw UnknownCell(file, cell, new(x, y), rows[y].Number);
            }
        }

        if (rows.Count != height)
        {
            // The fault is at the first row too many, or else at the last line that there is.
            var line = rows.Count == 0 ? headerLine : rows[Math.Min(height, rows.Count - 1)].Number;
            throw file.Fault(
                $"the map has {Prose.Count(rows.Count, "row")}, but the header says height {height}",
                line);
        }

        return Map.Grid(width, height, free);
    }

    private static InputException UnknownCell(InputFile file, char cell, Place place, int line)
    {
        const string Remedy = "write . or 0 for a free cell, and @, # or 1 for a blocked one";
        return file.Fault($"unknown cell {InputFile.Quote([cell])} at {place}; {Remedy}", line);
    }

    /// <summary>
    /// A row's words. Programs print 0 and 1 as 0.0 or 1.000e+00, so in a row of several words those count as one cell.
    /// </summary>
    private static string[] WordsOf(string row)
    {
        var words = Words.Of(row.AsSpan().ContainsAny('[', ']') ? row.Replace('[', ' ').Replace(']', ' ') : row);
        for (var index = 0; index < words.Length && words.Length > 1; index++)
        {
            if (words[index] is ['0' or '1', '.' or 'e' or 'E', _, ..] word && Words.AsDouble(word) is 0 or 1)
                words[index] = word[..1];
        }

        return words;
    }

    /// <summary>Whether the line is one word, or words of one character each.</summary>
    private static bool HasShapeOfRow(string line)
    {
        var words = WordsOf(line);
        return words.Length == 1 || Array.TrueForAll(words, word => word.Length == 1);
    }
}
