using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The paths files of CBSH2-RTC and its relatives: <c>Agent 0: (row,col)->(row,col)-></c>, one line an agent. A third
/// number is the time.
/// </summary>
internal static class PathsText
{
    private const string Keyword = "Agent";

    public static Plan Read(InputFile file, PlanContext? context)
    {
        var lines = FileKinds.Body(file);
        var places = new PlaceTable();
        var names = new string[lines.Count];
        var paths = new int[lines.Count][];
        var total = 0L;
        var isXFirst = IsXFirst(file, lines, context);
        for (var agent = 0; agent < lines.Count; agent++)
        {
            var number = lines[agent].Number;
            var text = lines[agent].Text.TrimStart('"');
            var colon = text.IndexOf(':', StringComparison.Ordinal);
            if (colon < 0 || !text.StartsWith(Keyword, StringComparison.OrdinalIgnoreCase))
            {
                throw file.Fault(
                    $"expected a plan, as dmapf-plan JSON or lines like 'Agent 0: (row,col)->(row,col)', "
                    + $"not {InputFile.Quote(text)}",
                    number);
            }

            List<int> path = [];
            if (Waypoints.Read(file, number, text.AsSpan(colon + 1), Add) is { } wrong)
            {
                throw file.Fault(
                    $"step {path.Count} must be (row,col) or (row,col,time), not {InputFile.Quote(wrong)}",
                    number);
            }

            names[agent] = text[Keyword.Length..colon].Trim();
            paths[agent] = [.. path];

            // A gap in time is a wait.
            void Add(Waypoint waypoint)
            {
                var time = waypoint.Time ?? path.Count;
                var beginsLate = path.Count == 0 && time > 0;
                if (beginsLate || time < path.Count || time != Math.Floor(time))
                {
                    throw file.Fault(
                        $"the third number of a step must be its time, in whole steps that rise from 0, "
                        + $"but this one is {time}; a third coordinate is not modelled",
                        number);
                }

                Limits.CheckPath(time, file.Name, number);
                if (time > path.Count)
                    Limits.AddSteps(ref total, (long)time - path.Count, file, number);
                while (path.Count < time)
                    path.Add(path[^1]);
                path.Add(
                    places.IdOf(
                        isXFirst ? new(waypoint.First, waypoint.Second) : new(waypoint.Second, waypoint.First)));
            }
        }

        return new(names, paths, places, AtGoal.Stay, new(file.Name, lines.ConvertAll(line => line.Number)));
    }

    public static void Write(Plan plan, TextWriter writer)
    {
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"{Keyword} {agent}: "));
            foreach (var place in plan.PathOf(agent))
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"({place.Y},{place.X})->"));
            writer.WriteLine();
        }
    }

    /// <summary>
    /// Some programs that write times put x first, and others the row. Where the problem is known, its starts and goals
    /// tell which.
    /// </summary>
    private static bool IsXFirst(InputFile file, List<TextLine> lines, PlanContext? context)
    {
        if (context is null || EndsOf(lines[0])?.Start.Time is null)
            return false;
        var agents = context.ProblemOf(lines.Count).Agents.Zip(lines.Select(EndsOf)).ToList();
        var isXFirst = Fit(end => new(end.First, end.Second)) && !Fit(end => new(end.Second, end.First));
        if (isXFirst)
        {
            file.Warnings.Add(
                "the steps were read as (x,y,time), since only so do they fit the starts and goals",
                lines[0].Number);
        }

        return isXFirst;

        bool Fit(Func<Waypoint, Place> placeOf)
        {
            foreach (var (agent, ends) in agents)
            {
                if (ends is not var (start, goal) || placeOf(start) != agent.Start || placeOf(goal) != agent.Goal)
                    return false;
            }

            return true;
        }

        (Waypoint Start, Waypoint Goal)? EndsOf(TextLine line)
        {
            (Waypoint Start, Waypoint Goal)? ends = null;
            var steps = line.Text.AsSpan(line.Text.IndexOf(':', StringComparison.Ordinal) + 1);
            Waypoints.Read(file, line.Number, steps, waypoint => ends = (ends?.Start ?? waypoint, waypoint));
            return ends;
        }
    }
}
