using System.Globalization;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-plan</c> file; see docs/formats.md.</summary>
internal static class PlanJson
{
    private const string Format = "dmapf-plan";
    private const int Version = 1;

    private static readonly Section File = new(
        "a plan",
        Key.Label("format"),
        Key.Label("version"),
        Key.Optional("atGoal") with { Mistakes = ["vanish", "goalbehaviour", "goalbehavior", "ongoal"] },
        Key.Required("radius"),
        Key.RequiredList("agents") with { Mistakes = ["robots", "paths"] });

    private static readonly Section Agent = new(
        "an agent",
        Key.Label("name"),
        Key.RequiredList("path") with { Mistakes = ["route", "waypoints", "positions", "trajectory"] },
        Key.RequiredList("times") with { Mistakes = ["t"] });

    private static readonly Schema Schema = new(File, Agent);

    public static Plan Read(InputFile file)
    {
        var json = JsonCursor.Open(file, Schema, Format, remedy: null);
        var places = new PlaceTable();
        List<string> names = [];
        List<int[]> paths = [];
        List<double[]> times = [];
        List<int> lines = [];
        double? radius = null;
        var atGoal = AtGoal.Stay;
        json.ExpectObject(File);
        while (json.NextFileProperty(Format, Version, out var property))
        {
            switch (property)
            {
                case "atGoal":
                    atGoal = json.String(property).ToLowerInvariant() switch
                    {
                        "stay" => AtGoal.Stay,
                        "vanish" => AtGoal.Vanish,
                        _ => throw json.Fault("atGoal must be \"stay\" or \"vanish\""),
                    };
                    break;
                case "radius":
                    radius = json.Number(property);
                    break;
                case "agents":
                    json.ExpectArray(property);
                    while (json.NextItem())
                    {
                        lines.Add(json.Line());
                        paths.Add(ReadAgent(ref json, places, out var name, out var arrivals));
                        times.Add(arrivals);
                        names.Add(name ?? names.Count.ToString(CultureInfo.InvariantCulture));
                    }

                    break;
            }
        }

        json.ExpectEnd();
        if (paths.Count == 0 && file.Detected.Format is null && file.Warnings.All.Count > 0)
            throw WrongFile.Fault(file, "a plan", "it has no 'agents'");
        var timed = times.FindIndex(ofAgent => ofAgent.Length > 0);
        if (radius is null && timed >= 0)
        {
            throw file.Fault(
                $"agent {names[timed]} has times, but the plan has no radius; a continuous plan needs both",
                lines[timed]);
        }

        var timing = radius is null ? null : new Timing(radius.Value, [.. times]);
        return new([.. names], [.. paths], places, atGoal, new(file.Name, lines), timing);
    }

    public static void Write(Plan plan, Stream stream) => JsonLines.WriteFile(stream, Format, Version, (json, lines) =>
    {
        if (plan.AtGoal == AtGoal.Vanish)
            json.WriteString("atGoal", "vanish");
        if (plan.Radius is { } radius)
            json.WriteNumber("radius", radius);
        lines.WriteList("agents", Enumerable.Range(0, plan.Paths.Length), (_, agent) => WriteAgent(json, plan, agent));
    });

    public static void WritePlace(Utf8JsonWriter json, Place place)
    {
        if (place.Name is not null)
        {
            json.WriteStringValue(place.Name);
            return;
        }

        json.WriteStartArray();
        json.WriteNumberValue(place.X);
        json.WriteNumberValue(place.Y);
        json.WriteEndArray();
    }

    private static void WriteAgent(Utf8JsonWriter json, Plan plan, int agent)
    {
        json.WriteStartObject();
        json.WriteString("name", plan.Names[agent]);
        json.WriteStartArray("path");
        foreach (var id in plan.Paths[agent])
            WritePlace(json, plan.Places[id]);
        json.WriteEndArray();
        if (plan.Timing is { } timing)
        {
            json.WriteStartArray("times");
            foreach (var time in timing.Times[agent])
                json.WriteNumberValue(time);
            json.WriteEndArray();
        }

        json.WriteEndObject();
    }

    private static int[] ReadAgent(ref JsonCursor json, PlaceTable places, out string? name, out double[] times)
    {
        ReadingCost.Take(1, ReadingCost.Agent);
        name = null;
        List<int> path = [];
        List<double> arrivals = [];
        json.ExpectObject(Agent);
        while (json.NextProperty(out var property))
        {
            if (property == "name")
            {
                name = json.Name(property);
            }
            else if (property == "path")
            {
                json.ExpectArray(property);
                while (json.NextItem())
                    path.Add(places.IdOf(json.Place()));
            }
            else
            {
                json.ExpectArray(property);
                while (json.NextItem())
                    arrivals.Add(json.Number("a time"));
            }
        }

        times = [.. arrivals];
        return [.. path];
    }
}
