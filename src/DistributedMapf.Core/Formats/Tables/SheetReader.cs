using System.Text;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace DistributedMapf.Formats;

/// <summary>Turns the sheets of one workbook into text, a row at a time.</summary>
internal sealed class SheetReader(string file, CellValues values)
{
    private const int LastRow = 1 << 20;

    // Shared strings and far cells let a small workbook stand for much text, so all sheets share one limit.
    private long written;

    /// <summary>Null for a sheet with nothing in it.</summary>
    public Sheet? Read(string name, WorksheetPart part)
    {
        var text = new StringBuilder();
        var line = 1;
        var number = 0;
        int? firstHidden = null;
        InputException? fault = null;
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
        {
            if (reader.ElementType != typeof(Excel.Row) || reader.LoadCurrentElement() is not Excel.Row row)
                continue;
            number = (int)Math.Min(row.RowIndex?.Value ?? number + 1L, LastRow + 1);
            if (number < line || number > LastRow)
                throw new InvalidDataException("the rows are out of order");
            if (row.Elements<Excel.Cell>().FirstOrDefault(CellValues.IsUncomputed) is { } cell)
            {
                fault ??= new(
                    $"the formula in {cell.CellReference} has no saved value; "
                    + $"open the workbook in a spreadsheet and save it",
                    file,
                    number);
            }

            if (LineOf(row) is not { Length: > 0 } cells)
                continue;
            Count(number - line);
            text.Append('\n', number - line).Append(cells).Append('\n');
            line = number + 1;
            if (row.Hidden?.Value == true)
                firstHidden ??= number;
        }

        return text.Length == 0 ? null : new(name, Encoding.UTF8.GetBytes(text.ToString()), firstHidden, fault);
    }

    /// <summary>The column of a reference such as AB12, from 0.</summary>
    private static int ColumnOf(string reference)
    {
        var column = 0;
        foreach (var letter in reference.TakeWhile(char.IsAsciiLetter).Take(3))
            column = (26 * column) + char.ToUpperInvariant(letter) - 'A' + 1;
        return column - 1;
    }

    private string LineOf(Excel.Row row)
    {
        var line = new StringBuilder();
        var tabs = 0;
        var column = -1;
        foreach (var cell in row.Elements<Excel.Cell>())
        {
            var next = cell.CellReference?.Value is { } reference ? ColumnOf(reference) : column + 1;
            column = next > column ? next : throw new InvalidDataException("the cells are out of order");
            if (values.TextOf(cell) is not { Length: > 0 } value)
                continue;
            Count(column - tabs + value.Length);
            line.Append('\t', column - tabs).Append(CsvText.Quoted(CsvText.OneLine(value)));
            tabs = column;
        }

        return line.ToString();
    }

    private void Count(int characters)
    {
        written += characters;
        if (written > Limits.WorkbookBytes)
        {
            throw new InputException(
                $"the workbook's cells stand for more than the limit of {Limits.WorkbookBytes >> 20} MiB of text",
                file);
        }

        ReadingCost.Take(characters, ReadingCost.TextByte);
    }
}
