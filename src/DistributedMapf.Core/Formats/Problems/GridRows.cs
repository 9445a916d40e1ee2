namespace DistributedMapf.Formats;

/// <summary>The rows of a grid as text: a letter or digit for each cell, with or without separators.</summary>
internal static class GridRows
{
    private const string Free = ".0GSEgse";
    private const string Blocked = "@1OTWotw";

    public static int Size(InputFile file, string text, int line) => Words.Whole(text) is > 0 and <= Limits.MapCells and var size
        ? size
        : throw file.Fault($"a size must be a whole number from 1 to {Limits.MapCells}, not {InputFile.Quote(text)}", line);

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
        var free = new bool[width * Math.Min(height, rows.Count)];
        for (var y = 0; y < Math.Min(height, rows.Count); y++)
        {
            var (number, row) = (rows[y].Number, string.Concat(Words.Of(rows[y].Text)));
            if (row.Length != width)
                throw file.Fault($"this row has {row.Length} cells, but the header says width {width}{(row.Length == height && rows.Count == width ? "; its width and height seem to be swapped" : "")}", number);
            for (var x = 0; x < width; x++)
            {
                free[(y * width) + x] = row[x] == '.' || (row[x] != '@' && Free.Contains(row[x]));
                if (!free[(y * width) + x] && row[x] != '@' && !Blocked.Contains(row[x]))
                    throw file.Fault($"unknown cell {InputFile.Quote([row[x]])} at [{x}, {y}]; write . for a free cell and @ for a blocked one", number);
            }
        }

        if (rows.Count != height)
            throw file.Fault($"the map has {rows.Count} rows, but the header says height {height}", rows.Count == 0 ? headerLine : rows[Math.Min(height, rows.Count - 1)].Number);
        return Map.Grid(width, height, free);
    }
}
