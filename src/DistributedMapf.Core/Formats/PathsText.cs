using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>The paths files of CBSH2-RTC and its relatives: <c>Agent 0: (row,col)->(row,col)-></c>, one line an agent.</summary>
internal static class PathsText
{
    public const string NoTimes = "the paths format holds no times; write a continuous plan as JSON";

    private const string Keyword = "Agent";

    public static Plan Read(InputFile file)
    {
        var lines = file.Lines();
        var places = new PlaceTable();
        var names = new string[lines.Count];
        var paths = new int[lines.Count][];
        for (var agent = 0; agent < lines.Count; agent++)
        {
            var (number, text) = lines[agent];
            var colon = text.IndexOf(':', StringComparison.Ordinal);
            if (colon < 0 || !text.StartsWith(Keyword, StringComparison.OrdinalIgnoreCase))
                throw file.Fault($"expected a plan, as dmapf-plan JSON or lines like 'Agent 0: (row,col)->(row,col)', not {InputFile.Quote(text)}", number);
            names[agent] = text[Keyword.Length..colon].Trim();
            paths[agent] = ReadSteps(text.AsSpan(colon + 1), places, file, number);
        }

        return new(names, paths, places, AtGoal.Stay, new(file.Name, lines.ConvertAll(line => line.Number)));
    }

    public static void Write(Plan plan, TextWriter writer)
    {
        if (plan.IsContinuous)
            throw new InputException(NoTimes);
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"{Keyword} {agent}: "));
            foreach (var place in plan.PathOf(agent))
            {
                if (place.Name is not null)
                    throw new InputException("the paths format holds grid cells only; write a roadmap's plan as JSON");
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"({place.Y},{place.X})->"));
            }

            writer.WriteLine();
        }
    }

    private static int[] ReadSteps(ReadOnlySpan<char> text, PlaceTable places, InputFile file, int line)
    {
        List<int> path = [];
        foreach (var range in text.Split("->"))
        {
            var step = text[range].Trim();
            if (step.IsEmpty && range.End.Value == text.Length)
                break;
            var comma = step.IndexOf(',');
            if (comma < 0 || step is not ['(', .., ')']
                || !int.TryParse(step[1..comma], CultureInfo.InvariantCulture, out var row)
                || !int.TryParse(step[(comma + 1)..^1], CultureInfo.InvariantCulture, out var column))
            {
                throw file.Fault($"step {path.Count} must be (row,col), not {InputFile.Quote(step)}", line);
            }

            path.Add(places.IdOf(new(column, row)));
        }

        return [.. path];
    }
}
