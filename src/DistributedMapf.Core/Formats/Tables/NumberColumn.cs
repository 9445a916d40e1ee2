using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// Reads a column of numbers that may have decimal commas or marks between thousands. A number such as 1,500 can be
/// either, so the rest of the column must tell; where it does not, the number is refused.
/// </summary>
internal sealed class NumberColumn
{
    private readonly char? decimalMark;
    private readonly bool pointIsDecimal;

    /// <param name="cells">The whole column.</param>
    /// <param name="pointIsUsual">Whether a point is a decimal point if nothing in the column says otherwise.</param>
    public NumberColumn(IEnumerable<string> cells, bool pointIsUsual)
    {
        var marks = cells.Select(DecimalMarkOf).OfType<char>().Distinct().ToList();
        decimalMark = marks.Count == 1 ? marks[0] : null;
        pointIsDecimal = decimalMark == '.' || (marks.Count == 0 && pointIsUsual);
    }

    /// <summary>Null, or what is wrong with the cell.</summary>
    public string? TryRead(string cell, out double value)
    {
        value = 0;
        if (IsAmbiguous(cell) && !ColumnDecides(cell[^4]))
        {
            return $"{InputFile.Quote(cell)} may or may not have decimals; "
                + $"write {cell.Remove(cell.Length - 4, 1)} or {cell}0";
        }

        var mark = DecimalMarkOf(cell) ?? decimalMark ?? '.';
        var markAt = cell.IndexOf(mark, StringComparison.Ordinal);
        var end = markAt < 0 ? cell.Length : markAt;
        var groups = cell[..end].Split('.', ',', ' ', '\'', '\u00A0', '\u202F');
        var plain = string.Concat(groups) + cell[end..].Replace(mark, '.');
        var isNumber = AreThousands(groups)
            && double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
        return isNumber ? null : $"must be a number, not {InputFile.Quote(cell)}";
    }

    private bool ColumnDecides(char mark) => decimalMark is not null || (pointIsDecimal && mark == '.');

    private static bool AreThousands(string[] groups) =>
        groups.Length == 1 || (groups[0].Length is >= 1 and <= 3 && groups.Skip(1).All(group => group.Length == 3));

    /// <summary>Whether it is one to three digits, a point or a comma, and three more digits.</summary>
    private static bool IsAmbiguous(string cell) =>
        cell.Length is >= 5 and <= 7
        && cell[0] != '0'
        && cell[^4] is '.' or ','
        && cell.Count(char.IsAsciiDigit) == cell.Length - 1;

    /// <summary>The decimal mark, if this cell alone shows it.</summary>
    private static char? DecimalMarkOf(string cell)
    {
        var last = cell.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0 || IsAmbiguous(cell))
            return null;
        if (cell.AsSpan().Count(cell[last]) == 1)
            return cell[last];

        // A mark that repeats stands between thousands, so the other one marks decimals.
        return cell[last] == '.' ? ',' : '.';
    }
}
