using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The scenarios of the MovingAI benchmarks: <c>version 1</c>, then for each agent its bucket, map name, map width and
/// height, start x and y, goal x and y, and distance. An instance is the first k rows; agents are named by index.
/// </summary>
internal static class MovingAiScenario
{
    private const int Columns = 9;

    public static Problem Read(InputFile file, Map map, int? count, Rules rules)
    {
        var rows = file.Lines();
        if (rows.Count > 0 && rows[0].Text.StartsWith("type", StringComparison.OrdinalIgnoreCase))
            throw file.Fault("this is a map, not a scenario", rows[0].Number);
        if (rows.Count > 0 && rows[0].Text.StartsWith("version", StringComparison.OrdinalIgnoreCase))
            rows.RemoveAt(0);
        if (rows.Count == 0)
            throw file.Fault("the scenario lists no agents");

        var agents = new Agent[Math.Min(count ?? rows.Count, rows.Count)];
        var lines = new int[agents.Length];
        for (var index = 0; index < agents.Length; index++)
            (agents[index], lines[index]) = (ReadRow(file, map, rows[index], index), rows[index].Number);
        if (count > rows.Count)
            throw file.Fault($"{count} agents were asked for, but the scenario ends here, after {rows.Count}; lower -k", rows[^1].Number);
        return new(map, agents, rules, new(file.Name, lines));
    }

    /// <summary>The distance column is written as 0, which readers take as unknown.</summary>
    public static void Write(Problem problem, string mapName, TextWriter writer)
    {
        writer.WriteLine("version 1");
        foreach (var (_, start, goal) in problem.Agents)
            writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"0\t{mapName}\t{problem.Map.Width}\t{problem.Map.Height}\t{start.X}\t{start.Y}\t{goal.X}\t{goal.Y}\t0"));
    }

    private static Agent ReadRow(InputFile file, Map map, TextLine row, int index)
    {
        // Columns are counted from the end, because the map's name may hold spaces.
        var fields = row.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length < Columns)
            throw file.Fault($"a scenario row needs {Columns} columns (bucket, map, width, height, start x, start y, goal x, goal y, distance), not {fields.Length}", row.Number);
        var (width, height) = (Number(^7, "map width"), Number(^6, "map height"));
        if (width != map.Width || height != map.Height)
            throw file.Fault($"this row is for a map of width {width} and height {height}, but the map has width {map.Width} and height {map.Height}", row.Number);
        return new(index.ToString(CultureInfo.InvariantCulture), new(Number(^5, "start x"), Number(^4, "start y")), new(Number(^3, "goal x"), Number(^2, "goal y")));

        int Number(Index column, string what) => int.TryParse(fields[column], CultureInfo.InvariantCulture, out var value)
            ? value
            : throw file.Fault($"the {what} must be a whole number, not {InputFile.Quote(fields[column])}", row.Number);
    }
}
