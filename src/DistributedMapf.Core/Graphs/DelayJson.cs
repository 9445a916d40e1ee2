namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-delays</c> file; see docs/new-routes.md.</summary>
internal static class DelayJson
{
    public const string Format = "dmapf-delays";
    public const int Version = 1;

    private const string Example = """{"format": "dmapf-delays", "version": 1, "stopped": [[], [3, 4]]}""";

    private static readonly Section File = new(
        "a delay file",
        Key.Label("format"),
        Key.Label("version"),
        Key.RequiredList("stopped") with { Mistakes = ["delays", "stops"] });

    private static readonly Schema Schema = new(File);

    public static RecordedDelays Read(InputFile file)
    {
        var json = JsonCursor.Open(file, Schema, Format, $"one looks like {Example}");
        List<List<int>>? stopped = null;
        var line = 1;
        json.ExpectObject(File);
        while (json.NextFileProperty(Format, Version, out _))
        {
            line = json.Line();
            stopped = ReadAgents(ref json);
        }

        json.ExpectEnd();
        if (stopped is null)
            throw file.Fault($"a delay file needs \"stopped\", as in {Example}", line);
        return new(stopped) { Warnings = file.Warnings.All, Origin = new(file.Name, [line]) };
    }

    public static void Write(RecordedDelays delays, Stream stream) =>
        JsonLines.WriteFile(stream, Format, Version, (_, lines) =>
            lines.WriteList("stopped", delays.Steps, static (json, steps) =>
            {
                json.WriteStartArray();
                foreach (var step in steps)
                    json.WriteNumberValue(step);
                json.WriteEndArray();
            }));

    private static List<List<int>> ReadAgents(ref JsonCursor json)
    {
        List<List<int>> agents = [];
        json.ExpectArray("stopped");
        while (json.NextItem())
        {
            if (agents.Count == Limits.Agents)
                throw json.Fault($"the delays are for more than the limit of {Limits.Agents} agents");
            ReadingCost.Take(1, ReadingCost.Agent);
            json.ExpectArray($"the steps of agent {agents.Count}");
            List<int> steps = [];
            while (json.NextItem())
            {
                var step = json.Int("a step");
                if (step < 1)
                    throw json.Fault(RecordedDelays.StepTooLow(agents.Count, step));
                steps.Add(step);
            }

            agents.Add(steps);
        }

        return agents;
    }
}
