using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The result files of LaCAM and mapf-visualizer: <c>key=value</c> lines, then <c>t:(x,y),(x,y),</c> for each step,
/// padded at the goals.
/// </summary>
internal static class LacamText
{
    /// <summary>
    /// The keys under which LaCAM and its relatives record their own run. They are known, and not read.
    /// </summary>
    private static readonly string[] Notes =
    [
        "instance",
        "agents",
        "map_file",
        "solver",
        "seed",
        "soc",
        "soc_lb",
        "lb_soc",
        "makespan_lb",
        "lb_makespan",
        "sum_of_loss",
        "sum_of_loss_lb",
        "comp_time",
        "preprocessing_comp_time",
        "checkpoints",
        "comp_time_initial_solution",
        "cost_initial_solution",
        "search_iteration", "num_high_level_node", "num_low_level_node", "starts", "goals", "solution",
    ];

    private static readonly Section Header =
        new("the header", [Key.Label("solved"), Key.Label("makespan"), .. Notes.Select(Key.Label)]);

    public static Plan Read(InputFile file)
    {
        var lines = FileKinds.Body(file);
        var header = lines.TakeWhile(SettingLines.IsSetting).ToList();
        var settings = SettingLines.Read(file, header, new(), Header);
        if (settings.GetValueOrDefault("solved") is { } solved && Words.AsInt(solved.Text) == 0)
            throw file.Fault("this file holds no plan: its solver did not find one", solved.Number);
        var places = new PlaceTable();
        List<List<int>> paths = [];
        var steps = 0;
        var firstLine = 0;
        foreach (var (number, text) in lines.Skip(header.Count))
        {
            var colon = text.IndexOf(':', StringComparison.Ordinal);
            if (colon < 0 || Words.AsInt(text.AsSpan(0, colon).TrimStart('"')) != steps)
            {
                throw file.Fault(
                    $"expected step {steps}, as '{steps}:(x,y),(x,y),', not {InputFile.Quote(text)}",
                    number);
            }

            List<int> now = [];
            var waypoints = text.AsSpan(colon + 1);
            if (Waypoints.Read(file, number, waypoints, waypoint => now.Add(IdOf(waypoint, number))) is { } wrong)
                throw file.Fault($"the place of agent {now.Count} must be (x,y), not {InputFile.Quote(wrong)}", number);
            if (steps == 0)
            {
                paths = now.ConvertAll(_ => new List<int>());
                firstLine = number;
            }

            steps++;
            if (now.Count != paths.Count)
            {
                throw file.Fault(
                    $"this step has {Prose.Count(now.Count, "agent")}, but step 0 has {paths.Count}",
                    number);
            }

            for (var agent = 0; agent < now.Count; agent++)
                paths[agent].Add(now[agent]);
        }

        if (steps == 0)
            throw file.Fault("this file holds no steps; LaCAM leaves them out with --log_short");
        if (settings.GetValueOrDefault("makespan") is { } makespan && Words.AsInt(makespan.Text) >= steps)
        {
            throw file.Fault(
                $"the makespan is {makespan.Text}, but the file ends after step {steps - 1}",
                makespan.Number);
        }

        string[] names = [.. Enumerable.Range(0, paths.Count).Select(AgentList.NameOf)];
        var origin = new Origin(file.Name, paths.ConvertAll(_ => firstLine));
        return new(names, [.. paths.Select(path => path.ToArray())], places, AtGoal.Stay, origin);

        int IdOf(Waypoint waypoint, int line)
        {
            if (waypoint.Time is { } third && third != steps)
            {
                var isHeading = third % 90 == 0 && Math.Abs(third) <= 360;
                if (!isHeading)
                {
                    throw file.Fault(
                        "the third number of a place is neither its step nor a heading such as 90 or X_PLUS; "
                        + "a third coordinate is not modelled",
                        line);
                }

                Waypoints.WarnOfHeadings(file, line);
            }

            return places.IdOf(new(waypoint.First, waypoint.Second));
        }
    }

    public static void Write(Plan plan, PlanSources sources, TextWriter writer)
    {
        var mapFile = sources.MapFile is { } map ? $"map_file={Path.GetFileName(map).ReplaceLineEndings(" ")}\n" : "";
        writer.Write(string.Create(CultureInfo.InvariantCulture, $"agents={plan.Paths.Length}\n{mapFile}"));
        writer.Write("solver=dmapf\nsolved=1\n");
        writer.Write(string.Create(CultureInfo.InvariantCulture, $"soc={plan.Cost}\nmakespan={plan.Makespan}\n"));
        WriteStep("starts=", 0);
        WriteStep("goals=", int.MaxValue);
        writer.WriteLine("solution=");
        for (var time = 0; time <= plan.Makespan; time++)
            WriteStep($"{AgentList.NameOf(time)}:", time);

        void WriteStep(string head, int time)
        {
            writer.Write(head);
            foreach (var path in plan.Paths)
            {
                var place = plan.Places[path[Math.Min(time, path.Length - 1)]];
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"({place.X},{place.Y}),"));
            }

            writer.WriteLine();
        }
    }
}
