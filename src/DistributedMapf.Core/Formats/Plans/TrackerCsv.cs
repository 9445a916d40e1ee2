using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The tables of the MAPF tracker: a row for each instance, with a plan of <see cref="TrackerMoves"/> in one cell.
/// The moves say nothing of the starts, so a plan can be read only with its problem.
/// </summary>
internal static class TrackerCsv
{
    /// <summary>The columns that are read, and those in which the tracker keeps its own records.</summary>
    private static readonly string[] Columns =
        [
            "plan", "agents", "flipupdown", "mapname", "scentype", "typeid", "lowercost", "lowerdate", "solutioncost",
            "solutiondate",
        ];

    /// <summary>
    /// A title may have the word "path" in it, so a header of spaces also needs the number of agents.
    /// </summary>
    public static bool AreHeader(List<string> cells, bool areWords) =>
        cells.ConvertAll(Meaning) is var columns
        && columns.Contains("plan")
        && (!areWords || columns.Contains("agents"));

    public static Plan Read(InputFile file, PlanContext? context)
    {
        var headerLine = file.Detected.Line;
        if (context is null)
        {
            throw file.Fault(
                "a tracker plan holds moves but no starts, so it needs its map and scenario; "
                + $"give them too, or run {Mention.ConvertPlan} first",
                headerLine);
        }

        var rows = Rows(file, headerLine);
        var sizes = rows.Select(row => row.Agents).Distinct().Order().ToList();
        var count = (sizes.Count == 1 ? sizes[0] : context.Count) ?? throw file.Fault(
            $"this table has plans for {sizes[0]} to {sizes[^1]} agents; choose one with {Mention.AgentCount}",
            headerLine);
        rows.RemoveAll(row => row.Agents != count);
        if (rows.Count == 0)
            throw file.Fault($"this table has no plan for {Prose.Count(count, "agent")}", headerLine);

        var problem = context.ProblemOf(count);
        if (!problem.Map.IsGrid)
            throw file.Fault("a tracker plan moves on a grid, but the map is a roadmap", rows[0].Line);
        if (problem.Agents.Count != count)
        {
            throw file.Fault(
                $"this plan has {Prose.Count(count, "agent")}, but the scenario has {problem.Agents.Count}",
                rows[0].Line);
        }

        // Whether 'u' goes up or down differs between submissions and downloads, and a table may hold several
        // scenarios. So each row is tried both ways, and the reading that fits the problem best is taken.
        var readings = rows.SelectMany(row => new[] { row, row with { Up = -row.Up } });
        var best = readings.MaxBy(row => row.Moves.Fit(problem, row.Up)) ?? rows[0];
        return best.Moves.Walk(problem, best.Up);
    }

    /// <summary>Writes a submission, where 'u' leads to a lower y.</summary>
    public static void Write(Plan plan, PlanSources sources, TextWriter writer)
    {
        var map = CsvText.Cell(Path.GetFileNameWithoutExtension(sources.MapFile) ?? "");
        var scenario = ScenarioCells(sources.ScenarioFile);
        var moves = Enumerable.Range(0, plan.Paths.Length).Select(agent => TrackerMoves.Of(plan, agent));
        writer.WriteLine("map_name,scen_type,type_id,agents,lower_cost,solution_cost,solution_plan");
        writer.Write(
            string.Create(CultureInfo.InvariantCulture, $"{map},{scenario},{plan.Paths.Length},,{plan.Cost},"));
        writer.WriteLine($"\"{string.Join('\n', moves)}\"");
    }

    /// <summary>
    /// The type and number in a name such as den520d-random-7.scen; two empty cells for any other name.
    /// </summary>
    private static string ScenarioCells(string? scenarioFile)
    {
        var parts = Path.GetFileNameWithoutExtension(scenarioFile)?.Split('-');
        return parts is [_, .., var type, var id] && Words.AsInt(id) is not null ? $"{CsvText.Cell(type)},{id}" : ",";
    }

    /// <summary>Null for an empty cell.</summary>
    private static int? AgentCountIn(Table table, int column)
    {
        var cell = table[column];
        if (cell.Length == 0)
            return null;
        if (Words.AsInt(cell) is > 0 and var count)
            return count;
        throw table.Fault($"the number of agents must be a whole number above 0, not {InputFile.Quote(cell)}");
    }

    private static string Meaning(string header) => string.Concat(header.Where(char.IsLetter)).ToLowerInvariant() switch
    {
        "solutionplan" or "path" => "plan",
        "agents" or "agentcount" => "agents",
        var other => other,
    };

    private static List<Row> Rows(InputFile file, int headerLine)
    {
        var table = Table.Find(file, AreHeader, headerLine) ?? throw file.Fault("the header is damaged", headerLine);
        var columns = table.Headers.Select(Meaning).ToList();
        table.CheckColumns(column => Columns.Contains(columns[column]) && columns.IndexOf(columns[column]) == column);
        var plan = columns.IndexOf("plan");
        var agents = columns.IndexOf("agents");
        var flip = columns.IndexOf("flipupdown");
        List<Row> rows = [];
        while (table.Next())
        {
            if (table[plan].Length == 0)
                continue;
            var moves = new TrackerMoves(file, table.Line, table[plan], AgentCountIn(table, agents));
            var isFlipped = table[flip].Equals("true", StringComparison.OrdinalIgnoreCase);
            rows.Add(new(table.Line, moves, Up: isFlipped ? 1 : -1));
        }

        return rows.Count > 0 ? rows : throw file.Fault("no row of this table holds a plan", headerLine);
    }

    /// <param name="Line">Where the row starts.</param>
    /// <param name="Moves">Its plan.</param>
    /// <param name="Up">What the move 'u' adds to y.</param>
    private sealed record Row(int Line, TrackerMoves Moves, int Up)
    {
        public int Agents => Moves.Count;
    }
}
