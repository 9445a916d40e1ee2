using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>The paths files of CBSH2-RTC and its relatives: <c>Agent 0: (row,col)->(row,col)-></c>, one line an agent.</summary>
internal static class PathsText
{
    private const string Keyword = "Agent";

    public static Plan Read(InputFile file)
    {
        var lines = FileKinds.Body(file);
        var places = new PlaceTable();
        var names = new string[lines.Count];
        var paths = new int[lines.Count][];
        for (var agent = 0; agent < lines.Count; agent++)
        {
            var (number, text) = (lines[agent].Number, lines[agent].Text.TrimStart('"'));
            var colon = text.IndexOf(':', StringComparison.Ordinal);
            if (colon < 0 || !text.StartsWith(Keyword, StringComparison.OrdinalIgnoreCase))
                throw file.Fault($"expected a plan, as dmapf-plan JSON or lines like 'Agent 0: (row,col)->(row,col)', not {InputFile.Quote(text)}", number);
            List<int> path = [];
            if (Words.Pairs(text.AsSpan(colon + 1), (row, column) => path.Add(places.IdOf(new(column, row)))) is { } wrong)
                throw file.Fault($"step {path.Count} must be (row,col), not {InputFile.Quote(wrong)}", number);
            (names[agent], paths[agent]) = (text[Keyword.Length..colon].Trim(), [.. path]);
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
}
