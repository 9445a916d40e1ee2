using System.Text.RegularExpressions;

namespace DistributedMapf.Formats;

/// <summary>Understands the headers that people write above robots' names, starts and goals.</summary>
internal static partial class RobotColumns
{
    private const string Start = "(?<start>start|starting|from|source|src|origin|initial|init|begin|current)";
    private const string Goal = "(?<goal>goal|to|target|destination|dest|dst|end|final|finish)";
    private const string Axis = "(?:(?<x>x|col|column|j)|(?<y>y|row|i)|(?<z>z))";
    private const string Robot = "(?:robot|agent|vehicle|agv|amr|bot)";

    public static bool AreHeader(List<string> cells, bool areWords)
    {
        var fields = FieldsOf(cells);
        var givesBothEnds = fields.Any(field => field is RobotField.Start or RobotField.StartX or RobotField.StartY)
            && fields.Any(field => field is RobotField.Goal or RobotField.GoalX or RobotField.GoalY);
        return givesBothEnds && !(areWords && fields.Contains(RobotField.Other));
    }

    public static RobotField[] FieldsOf(IReadOnlyList<string> headers)
    {
        var headings = headers.Select(header => new ColumnHeader(header)).ToList();
        var countsFromZero = headings.Exists(heading => heading.Name is "x0" or "row0");
        var fields = headings.Select(heading => FieldOf(heading, countsFromZero)).ToArray();

        // A plain x and y are where the robot stands, unless other columns say that.
        var hasStart = fields.Any(field => field is RobotField.Start or RobotField.StartX or RobotField.StartY);
        for (var column = 0; column < fields.Length && !hasStart; column++)
        {
            if (PlainPlace().Match(headings[column].Name) is { Success: true, Length: > 0 } match)
                fields[column] = RobotField.Start + AxisOf(match);
        }

        // A name is better than a number, and one column is enough.
        var name = headings.FindIndex(heading => NameHeader().IsMatch(heading.Name));
        if (name < 0)
            name = headings.FindIndex(heading => NumberHeader().IsMatch(heading.Name));
        if (name < 0)
            name = headers.ToList().IndexOf("#");
        if (name >= 0)
            fields[name] = RobotField.Name;
        return fields;
    }

    private static RobotField FieldOf(ColumnHeader heading, bool countsFromZero)
    {
        var match = StartOrGoalHeader().Match(heading.Full);
        if (!match.Success)
            match = StartOrGoalHeader().Match(heading.Name);
        if (!match.Success)
            return RobotField.Other;

        // x1 is the start beside x2, and the goal beside x0.
        var isStart = match.Groups["start"].Success || (match.Groups["one"].Success && !countsFromZero);
        return (isStart ? RobotField.Start : RobotField.Goal) + AxisOf(match);
    }

    /// <summary>How far the axis's field lies past that of the whole place.</summary>
    private static int AxisOf(Match match)
    {
        if (match.Groups["x"].Success)
            return 1;
        if (match.Groups["y"].Success)
            return 2;
        return match.Groups["z"].Success ? 3 : 0;
    }

    /// <summary>Such as "Start X", "goal node", x_goal, sx and x1.</summary>
    [GeneratedRegex(
        $"^{Robot}?(?:(?:{Start}|{Goal}){ColumnHeader.Place}{Axis}?{ColumnHeader.Place}"
        + $"|{Axis}{ColumnHeader.Place}(?:{Start}|{Goal}|(?<start>[s0])|(?<goal>[g2])|(?<one>1))"
        + $"|(?:(?<start>s)|(?<goal>[gt])){Axis})$")]
    private static partial Regex StartOrGoalHeader();

    [GeneratedRegex($"^(?:(?:pos|position)?{Axis}|at|position|location)$")]
    private static partial Regex PlainPlace();

    [GeneratedRegex($"^(?:{Robot}?(?:name|label)|{Robot})$")]
    private static partial Regex NameHeader();

    [GeneratedRegex($"^{Robot}?(?:id|no|nr|number|index|serial|serialnumber)$")]
    private static partial Regex NumberHeader();
}
