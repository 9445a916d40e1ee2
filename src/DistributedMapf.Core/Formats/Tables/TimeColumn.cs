using System.Globalization;
using System.Text.RegularExpressions;

namespace DistributedMapf.Formats;

/// <summary>
/// Reads a column of clock times, or of dates with or without them, as seconds from the earliest. A date such as
/// 3/4/2026 can be either of two days, so the rest of the column must tell; where it does not and it matters, the date
/// is refused.
/// </summary>
internal sealed partial class TimeColumn(InputFile file, string what)
{
    private const double SecondsADay = 86_400;
    private const double HalfADay = SecondsADay / 2;
    private static readonly string[] MonthNames =
        ["d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "d MMM yy"];

    /// <summary>Whether a cell is written as a time or a date, rather than as a number.</summary>
    public static bool IsTime(string cell) =>
        cell.Contains(':', StringComparison.Ordinal) || Moment().Match(cell) is { Success: true, Length: > 0 };

    /// <summary>An empty cell gives 0.</summary>
    public double[] Read(IReadOnlyList<TextLine> cells)
    {
        var filled = cells.Where(cell => cell.Text.Length > 0).Select(Parse).ToList();
        if (filled.Find(stamp => stamp.Form != filled[0].Form) is { } odd)
        {
            throw Fault(
                odd.Cell,
                $"is {odd.Form}, but the one on line {filled[0].Cell.Number} is {filled[0].Form}; write them alike");
        }

        var dayFirst = CountFromEarliest(filled, stamp => stamp.DayFirst);
        var monthFirst = CountFromEarliest(filled, stamp => stamp.MonthFirst);
        if (dayFirst is not null && monthFirst is not null && !dayFirst.SequenceEqual(monthFirst))
        {
            throw Fault(
                filled.First(stamp => stamp.DayFirst != stamp.MonthFirst).Cell,
                "may have its day or its month first; write dates as 2026-12-24");
        }

        var seconds = dayFirst ?? monthFirst
            ?? throw Fault(
                filled.First(stamp => stamp.MonthFirst is null).Cell,
                "has its day first, and others their month; write dates as 2026-12-24");
        WarnOfMidnight(filled, seconds);
        var times = new double[cells.Count];
        var next = 0;
        for (var row = 0; row < cells.Count; row++)
        {
            if (cells[row].Text.Length == 0)
                continue;
            times[row] = seconds[next];
            next++;
        }

        return times;
    }

    /// <summary>Null if some date does not exist in that reading.</summary>
    private static double[]? CountFromEarliest(List<Timestamp> stamps, Func<Timestamp, int?> dayOf)
    {
        if (stamps.Exists(stamp => dayOf(stamp) is null))
            return null;
        var firstDay = stamps.Min(dayOf) ?? 0;
        var seconds = stamps.ConvertAll(stamp => (((dayOf(stamp) ?? 0) - firstDay) * SecondsADay) + stamp.Seconds);
        var earliest = seconds.Min();
        return [.. seconds.Select(time => Math.Round(time - earliest, 6))];
    }

    private static int? DayNumber(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;

    /// <summary>
    /// The date's day number if its day is written first, and if its month is; null where that gives no date. The two
    /// differ only for dates with slashes or dashes and the year last.
    /// </summary>
    private static (int? DayFirst, int? MonthFirst) DaysOf(string date)
    {
        var parts = date.Split(['-', '/', '.', ',', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (Array.ConvertAll(parts, part => Words.AsInt(part)) is not [{ } first, { } second, { } third])
        {
            var isDate = DateOnly.TryParseExact(
                string.Join(' ', parts),
                MonthNames,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var day);
            return isDate ? (day.DayNumber, day.DayNumber) : (null, null);
        }

        if (parts[0].Length == 4)
            return (DayNumber(first, second, third), DayNumber(first, second, third));
        var year = parts[2].Length == 2 ? 2000 + third : third;
        var dayFirst = DayNumber(year, second, first);
        return (dayFirst, date.Contains('.', StringComparison.Ordinal) ? dayFirst : DayNumber(year, first, second));
    }

    /// <summary>Null for a time that no clock shows. Without a date, hours may run past 24.</summary>
    private static double? SecondsOf(Match match)
    {
        var hour = Number("hour");
        var half = match.Groups["half"].Value.ToLowerInvariant();
        var isTwelveHourClock = half.Length > 0;
        var isHourWrong = (isTwelveHourClock && hour is < 1 or > 12) || (match.Groups["date"].Success && hour > 24);
        if (isHourWrong || Number("minute") > 59 || Number("second") >= 60)
            return null;
        if (isTwelveHourClock)
            hour = (hour % 12) + (half == "p" ? 12 : 0);
        var offset = (match.Groups["sign"].Value == "-" ? -1 : 1) * ((60 * Number("zoneHour")) + Number("zoneMinute"));
        return (3600 * hour) + (60 * (Number("minute") - offset)) + Number("second");

        double Number(string group) => Words.AsDouble(match.Groups[group].Value) ?? 0;
    }

    /// <summary>A date in one of four forms, a clock time with perhaps AM or PM and a zone, or both.</summary>
    [GeneratedRegex(
        """
        ^(?<date>\d{4}[-/.]\d\d?[-/.]\d\d?
          | \d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)
          | \d\d?[-.\s]\s?[a-z]{3,9}[-,\s]\s?(\d{4}|\d\d)
          | [a-z]{3,9}\s\d\d?,?\s\d{4})?
        ((^|[t,\s]\s?)(?<hour>\d{1,7}) (:(?<minute>\d\d) (:(?<second>\d\d([.,]\d+)?))? | (?=\s?[ap])) \s?((?<half>[ap])\.?m\.?)?
        \s?(?<zone>z | utc | (?<sign>[-+])(?<zoneHour>\d\d):?(?<zoneMinute>\d\d)?)?)?$
        """,
        RegexOptions.IgnoreCase
            | RegexOptions.IgnorePatternWhitespace
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant)]
    private static partial Regex Moment();

    private Timestamp Parse(TextLine cell)
    {
        var match = Moment().Match(cell.Text);
        var isDated = match.Groups["date"].Success;
        var (dayFirst, monthFirst) = isDated ? DaysOf(match.Groups["date"].Value) : (0, 0);
        if (!match.Success || (dayFirst ?? monthFirst) is null || SecondsOf(match) is not { } seconds)
            throw Fault(cell, "must be a time such as 08:30 or 2026-12-24 08:30, or all must be numbers");
        var form = (isDated ? "a date" : "a clock time") + (match.Groups["zone"].Success ? " with a time zone" : "");
        return new(cell, form, dayFirst, monthFirst, seconds);
    }

    private void WarnOfMidnight(List<Timestamp> stamps, double[] seconds)
    {
        var hasDates = stamps[0].DayFirst != 0;
        if (hasDates)
            return;
        for (var row = 1; row < seconds.Length; row++)
        {
            if (seconds[row] >= seconds[row - 1] - HalfADay)
                continue;
            var (line, text) = stamps[row].Cell;
            file.Warnings.Add(
                $"the {what} {InputFile.Quote(text)} counts as earlier than the row above; if it lies past midnight, "
                + $"add the dates",
                line);
            return;
        }
    }

    private InputException Fault(TextLine cell, string predicate) =>
        file.Fault($"the {what} {InputFile.Quote(cell.Text)} {predicate}", cell.Number);

    /// <summary>
    /// One cell: its day by each reading, 0 if it has none, and its seconds from that day's midnight.
    /// </summary>
    private sealed record Timestamp(TextLine Cell, string Form, int? DayFirst, int? MonthFirst, double Seconds);
}
