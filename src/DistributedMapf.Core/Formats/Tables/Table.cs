namespace DistributedMapf.Formats;

/// <summary>A table under a header, which shows the delimiter. Whatever stands above the header is a title.</summary>
internal sealed class Table
{
    private const string Delimiters = ",;\t| ";

    private readonly InputFile file;
    private readonly TableReader reader;
    private readonly HashSet<int> unnamed;

    private Table(InputFile file, TableReader reader)
    {
        this.file = file;
        this.reader = reader;
        Headers = [.. reader.Cells];
        HeaderLine = reader.Line;
        unnamed = [.. Enumerable.Range(0, Headers.Count).Where(column => Headers[column].Length == 0)];
    }

    /// <summary>Whether these cells are the header.</summary>
    /// <param name="cells">The cells of a line.</param>
    /// <param name="areWords">
    /// Whether only spaces part them. They may then be a title, so the test must be stricter.
    /// </param>
    public delegate bool HeaderTest(List<string> cells, bool areWords);

    public IReadOnlyList<string> Headers { get; }

    public int HeaderLine { get; }

    public char Delimiter => reader.Delimiter;

    /// <summary>Where the current row starts.</summary>
    public int Line => reader.Line;

    /// <summary>The current row.</summary>
    public List<string> Cells => reader.Cells;

    public string this[int column] => reader[column];

    public static bool IsHeader(string line, HeaderTest isHeader) =>
        HeaderAt(line, start: 0, linesBefore: 0, isHeader) is not null;

    /// <summary>
    /// The table under the first header from a line on; null if there is none within the limit on titles.
    /// </summary>
    public static Table? Find(InputFile file, HeaderTest isHeader, int firstLine = 1)
    {
        var text = file.Text();
        var start = 0;
        var titles = 0;
        for (var line = 1; start < text.Length && titles <= Limits.TitleLines; line++)
        {
            var lineFeed = text.IndexOf('\n', start);
            var end = lineFeed >= 0 ? lineFeed : text.Length;
            if (line >= firstLine && !text.AsSpan(start, end - start).IsWhiteSpace())
            {
                titles++;
                if (HeaderAt(text, start, line - 1, isHeader) is { } reader)
                    return new(file, reader);
            }

            start = end + 1;
        }

        return null;
    }

    /// <summary>Warns of the title, and of each column that is not among those that are read.</summary>
    /// <param name="isRead">Whether a column is read, or belongs to the format and says nothing of the problem.</param>
    /// <param name="hintFor">What to add for a header.</param>
    public void CheckColumns(Func<int, bool> isRead, Func<string, string?>? hintFor = null)
    {
        Titles.WarnOfLinesAbove(file, HeaderLine);
        foreach (var (column, header) in Headers.Index())
        {
            if (header.Length > 0 && !isRead(column))
            {
                file.Warnings.Skip(
                    header, "the header", HeaderLine, hintFor?.Invoke(header) ?? "its column is not read");
            }
        }
    }

    /// <summary>Moves to the next row that has anything in it; false at the end.</summary>
    public bool Next()
    {
        while (reader.Next())
        {
            if (reader.Fault is not null)
                throw Fault(reader.Fault);

            // A Markdown table has a row of dashes under its header.
            var isDashes = Delimiter == '|' && Cells.TrueForAll(cell => cell.Trim('-', ':').Length == 0);
            if (Cells.Count > 0 && !isDashes)
                return true;
        }

        return false;
    }

    /// <summary>Refuses a row that is longer than the header, and warns of any cell under an empty header.</summary>
    public void CheckRow()
    {
        if (Cells.Count > Headers.Count)
        {
            throw Fault($"this row has {Cells.Count} cells, but the header has {Headers.Count}; "
                + $"put quotation marks round a cell that holds the delimiter, such as a decimal comma");
        }

        for (var column = 0; unnamed.Count > 0 && column < Cells.Count; column++)
        {
            if (Cells[column].Length > 0 && unnamed.Remove(column))
                file.Warnings.Add($"column {column + 1} has no header, and was skipped", Line);
        }
    }

    public InputException Fault(string cause) => file.Fault(cause, Line);

    /// <summary>The error for two columns that mean the same.</summary>
    public InputException Twice(string meaning) =>
        file.Fault($"two columns give the {meaning}; remove or rename one", HeaderLine);

    /// <summary>
    /// A reader that rests on the header, with the first delimiter that makes the line one; otherwise null.
    /// </summary>
    private static TableReader? HeaderAt(string text, int start, int linesBefore, HeaderTest isHeader)
    {
        foreach (var delimiter in Delimiters)
        {
            var reader = new TableReader(text, delimiter, start, linesBefore);
            if (reader.Next() && isHeader(reader.Cells, areWords: delimiter == ' '))
                return reader;
        }

        return null;
    }
}
