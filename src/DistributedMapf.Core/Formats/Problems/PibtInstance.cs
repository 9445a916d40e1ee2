namespace DistributedMapf.Formats;

/// <summary>
/// The instances of pibt2: <c>key=value</c> lines, then <c>x,y,x,y</c> for each agent's start and goal.
/// </summary>
internal static class PibtInstance
{
    private const string RandomProblem = "random_problem";

    private static readonly Section Settings = new(
        "the settings",
        Key.Label("map_file"),
        Key.Label("seed"),
        Key.Required("agents"),
        Key.Required(RandomProblem));

    private static readonly Schema Schema = new(Settings)
    {
        Refuses =
        [
            new("asks for a stream of random tasks, which is not read; list starts and goals", unknown =>
                unknown.Plain is "taskfrequency" or "tasknum"),
        ],
        HintFor = unknown => unknown.Plain == "maxcomptime" ? "the time limit is an option" : null,
    };

    /// <summary>Whether the settings from that line on belong to an instance, rather than to a LaCAM plan.</summary>
    public static bool BeginsAt(InputFile file, int number)
    {
        foreach (var (_, text) in Titles.LineStarts(file).Where(head => head.Number >= number && head.Text[0] != '#'))
        {
            if (text.StartsWith(RandomProblem, StringComparison.OrdinalIgnoreCase))
                return true;
            if (!text.Contains('=', StringComparison.Ordinal))
                return !text.Contains(':', StringComparison.Ordinal) && Words.CountNumbers(Words.Of(text)) >= 4;
        }

        return false;
    }

    public static AgentList Read(InputFile file)
    {
        var lines = FileKinds.Body(file);
        var settings = SettingLines.Read(file, lines.Where(SettingLines.IsSetting), Schema, Settings);
        var rows = lines.FindAll(line => !SettingLines.IsSetting(line));
        if (settings.GetValueOrDefault(RandomProblem) is { } random && Words.AsBool(random.Text) != false)
        {
            throw file.Fault(
                $"'{RandomProblem}' leaves the starts and goals to pibt2's own generator; list them, "
                + $"or run {Mention.GenerateScenario}",
                random.Number);
        }

        if (settings.GetValueOrDefault("agents") is { } stated)
        {
            if (Words.AsInt(stated.Text) is not { } count || count < 1 || count > rows.Count)
            {
                throw file.Fault(
                    $"this line gives {InputFile.Quote(stated.Text)} as the number of agents, "
                    + $"but the file lists {rows.Count}",
                    stated.Number);
            }

            if (count < rows.Count)
            {
                file.Warnings.Add(
                    $"the rows from here on were skipped, since the file says agents={count}",
                    rows[count].Number);
            }

            rows = rows[..count];
        }

        return AgentList.OfNumbers(file, rows, "start x and y, goal x and y", (x, y) => new(x, y));
    }
}
