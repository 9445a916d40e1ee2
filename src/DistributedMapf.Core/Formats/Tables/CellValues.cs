using System.Globalization;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace DistributedMapf.Formats;

/// <summary>
/// Gives a workbook's cells as text. A date or a time is stored as a number of days, and only its style tells it from a
/// number.
/// </summary>
internal sealed partial class CellValues
{
    private const int DaysFrom1900To1904 = 1462;
    private const double MostDays = 2_900_000;

    private readonly string[] sharedStrings;
    private readonly Display[] styles;
    private readonly int firstDay;

    public CellValues(WorkbookPart workbook)
    {
        sharedStrings =
        [
            .. workbook.SharedStringTablePart?.SharedStringTable?.Elements<Excel.SharedStringItem>().Select(TextOf)
                ?? [],
        ];
        var stylesheet = workbook.WorkbookStylesPart?.Stylesheet;
        var codes = (stylesheet?.NumberingFormats?.Elements<Excel.NumberingFormat>() ?? [])
            .ToLookup(format => format.NumberFormatId?.Value, format => DisplayOf(format.FormatCode?.Value ?? ""));
        var formats = stylesheet?.CellFormats?.Elements<Excel.CellFormat>()
            .Select(format => format.NumberFormatId?.Value)
            ?? [];
        styles = [.. formats.Select(id => codes.Contains(id) ? codes[id].First() : DisplayOf(id))];
        firstDay = workbook.Workbook?.WorkbookProperties?.Date1904?.Value == true ? DaysFrom1900To1904 : 0;
    }

    private enum Display
    {
        Number,
        Date,
        Clock,
        Duration,
    }

    /// <summary>Programs that write workbooks often leave their formulas for the spreadsheet to compute.</summary>
    public static bool IsUncomputed(Excel.Cell cell) =>
        cell.CellFormula is not null && string.IsNullOrEmpty(cell.CellValue?.Text) && cell.DataType?.InnerText != "str";

    public string TextOf(Excel.Cell cell)
    {
        var stored = cell.CellValue?.Text ?? "";
        return cell.DataType?.InnerText switch
        {
            "inlineStr" => cell.InlineString is { } inline ? TextOf(inline).Trim() : "",
            "s" => Words.AsInt(stored) is { } index && (uint)index < sharedStrings.Length
                ? sharedStrings[index].Trim()
                : throw new InvalidDataException("a shared string is missing"),
            "b" => stored == "1" ? "TRUE" : "FALSE",
            null or "n" when Words.AsDouble(stored) is { } number =>
                TextOf(number, styles.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0))),
            _ => stored.Trim(),
        };
    }

    /// <summary>Leaves out the phonetic guides that Japanese text may carry.</summary>
    private static string TextOf(OpenXmlElement item) =>
        string.Concat(
            item.Descendants<Excel.Text>()
                .Where(text => text.Parent is not Excel.PhoneticRun)
                .Select(text => text.Text));

    /// <summary>The formats that every workbook has, by their numbers in ECMA-376.</summary>
    private static Display DisplayOf(uint? format) => format switch
    {
        (>= 14 and <= 17) or 22 or (>= 27 and <= 31) or 36 or (>= 50 and <= 58) => Display.Date,
        (>= 18 and <= 21) or (>= 32 and <= 35) or 45 or 47 => Display.Clock,
        46 => Display.Duration,
        _ => Display.Number,
    };

    private static Display DisplayOf(string code)
    {
        var letters = Decoration().Replace(code, "").ToLowerInvariant();
        if (letters.Contains('[', StringComparison.Ordinal))
            return Display.Duration;
        if (letters.AsSpan().ContainsAny("yd"))
            return Display.Date;
        return letters.AsSpan().ContainsAny("hms") ? Display.Clock : Display.Number;
    }

    /// <summary>Quoted text, escaped characters, padding, and every bracket but those of elapsed time.</summary>
    [GeneratedRegex("""\"[^\"]*\"|[\\_*].|\[(?![hms]+\])[^\]]*\]""", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration();

    private string TextOf(double number, Display display)
    {
        if (display == Display.Number || number is < 0 or > MostDays)
            return number.ToString(CultureInfo.InvariantCulture);

        // A cell that is shown as a clock time may hold a date too, and is then a large number. A small number above 1
        // is only a time past midnight.
        const int FewDays = 366;
        var hasDate = (display == Display.Date && number >= 1) || (display == Display.Clock && number > FewDays);
        if (hasDate)
        {
            return DateTime.FromOADate(number + firstDay)
                .ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture);
        }

        var time = TimeSpan.FromMilliseconds(Math.Round(number * TimeSpan.MillisecondsPerDay));
        var seconds = time.Seconds + (time.Milliseconds / 1000m);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(long)time.TotalHours:00}:{time.Minutes:00}:{seconds:00.###}");
    }
}
