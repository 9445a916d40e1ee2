using System.Text;

namespace DistributedMapf.Formats;

/// <summary>
/// Reads rows of delimited text. Cells are trimmed, and may be quoted as in RFC 4180. A space as the delimiter stands
/// for any run of spaces and tabs. Lines end in a line feed alone.
/// </summary>
internal sealed class TableReader(string text, char delimiter, int position = 0, int linesBefore = 0)
{
    private const int MostCells = 16_384;

    /// <summary>What is trimmed off a cell. Line feeds are kept, since they count inside a quoted cell.</summary>
    private static readonly char[] Padding = [' ', '\t', '\u00A0', '\u202F', '\u3000'];

    private readonly StringBuilder quoted = new();
    private int nextLine = linesBefore + 1;

    public char Delimiter => delimiter;

    /// <summary>The current row, without the empty cells at its end.</summary>
    public List<string> Cells { get; } = [];

    /// <summary>Where the current row starts, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>What is wrong with the current row, if anything.</summary>
    public string? Fault { get; private set; }

    public string this[int column] => column >= 0 && column < Cells.Count ? Cells[column] : "";

    /// <summary>Moves to the next row, which may be empty; false at the end.</summary>
    public bool Next()
    {
        if (position >= text.Length)
            return false;
        Line = nextLine;
        nextLine++;
        Fault = null;
        Cells.Clear();
        do
            Cells.Add(ReadCell());
        while (SkipDelimiter() && Cells.Count <= MostCells);
        if (Cells.Count > MostCells)
            Fault = $"this row has more than the limit of {MostCells} cells";
        while (Cells.Count > 0 && Cells[^1].Length == 0)
            Cells.RemoveAt(Cells.Count - 1);
        return true;
    }

    /// <summary>Moves past the character that ends a cell. False if it ends the row too.</summary>
    private bool SkipDelimiter()
    {
        if (position >= text.Length)
            return false;
        var endsRow = text[position] == '\n';
        position++;
        return !endsRow;
    }

    private bool IsLeadingSpace(char character) => character == ' ' || (character == '\t' && delimiter != '\t');

    private bool EndsCell(char character) =>
        character == '\n' || character == delimiter || (delimiter == ' ' && character == '\t');

    private string ReadCell()
    {
        while (position < text.Length && IsLeadingSpace(text[position]))
            position++;
        var inside = position < text.Length && text[position] == '"' ? ReadQuoted() : "";
        var start = position;
        while (position < text.Length && !EndsCell(text[position]))
            position++;
        return string.Concat(inside, text.AsSpan(start, position - start)).Trim(Padding);
    }

    private string ReadQuoted()
    {
        quoted.Clear();
        for (position++; position < text.Length; position++)
        {
            if (text[position] == '"')
            {
                // Two quotation marks stand for one, and a single one ends the text.
                position++;
                if (position == text.Length || text[position] != '"')
                    return quoted.ToString();
            }

            if (text[position] == '\n')
                nextLine++;
            quoted.Append(text[position]);
        }

        Fault = "a quotation mark opens here and never closes";
        return "";
    }
}
