using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>The result files of LaCAM and mapf-visualizer: <c>key=value</c> lines, then <c>t:(x,y),(x,y),</c> for each step, padded at the goals.</summary>
internal static class LacamText
{
    public static Plan Read(InputFile file)
    {
        var places = new PlaceTable();
        List<List<int>> paths = [];
        var (steps, first) = (0, 0);
        (int Value, int Line)? stated = null;
        foreach (var (number, text) in FileKinds.Body(file))
        {
            if (steps == 0 && text.Split('=', 2) is [var key, var value])
            {
                var (name, figure) = (string.Concat(Words.Of(key)).ToLowerInvariant(), Words.Whole(string.Concat(Words.Of(value))));
                if (name == "solved" && figure == 0)
                    throw file.Fault("this file holds no plan: its solver did not find one", number);
                stated = name == "makespan" && figure is { } makespan ? (makespan, number) : stated;
                continue;
            }

            var colon = text.IndexOf(':', StringComparison.Ordinal);
            if (colon < 0 || Words.Whole(text.AsSpan(0, colon).TrimStart('"')) != steps)
                throw file.Fault($"expected step {steps}, as '{steps}:(x,y),(x,y),', not {InputFile.Quote(text)}", number);
            List<int> now = [];
            if (Words.Pairs(text.AsSpan(colon + 1), (x, y) => now.Add(places.IdOf(new(x, y)))) is { } wrong)
                throw file.Fault($"the place of agent {now.Count} must be (x,y), not {InputFile.Quote(wrong)}", number);
            if (steps++ == 0)
                (paths, first) = (now.ConvertAll(_ => new List<int>()), number);
            if (now.Count != paths.Count)
                throw file.Fault($"this step has {now.Count} agents, but step 0 has {paths.Count}", number);
            for (var agent = 0; agent < now.Count; agent++)
                paths[agent].Add(now[agent]);
        }

        if (steps == 0 || stated?.Value >= steps)
            throw file.Fault(steps == 0 ? "this file holds no steps; LaCAM leaves them out with --log_short" : $"the makespan is {stated?.Value}, but the file ends after step {steps - 1}", stated?.Line);
        return new([.. Enumerable.Range(0, paths.Count).Select(AgentList.NameOf)], [.. paths.Select(path => path.ToArray())], places, AtGoal.Stay, new(file.Name, paths.ConvertAll(_ => first)));
    }

    public static void Write(Plan plan, PlanLabel label, TextWriter writer)
    {
        var mapFile = label.MapFile is { } map ? $"map_file={Path.GetFileName(map).ReplaceLineEndings(" ")}\n" : "";
        writer.Write(string.Create(CultureInfo.InvariantCulture, $"agents={plan.Paths.Length}\n{mapFile}solver=dmapf\nsolved=1\nsoc={plan.Cost}\nmakespan={plan.Makespan}\n"));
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
