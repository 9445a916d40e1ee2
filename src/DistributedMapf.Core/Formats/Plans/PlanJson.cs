using System.Globalization;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-plan</c> file; see docs/formats.md. Unknown properties are skipped.</summary>
internal static class PlanJson
{
    private const string Format = "dmapf-plan";
    private const int Version = 1;

    public static Plan Read(InputFile file)
    {
        var json = new JsonCursor(file);
        var places = new PlaceTable();
        List<string> names = [];
        List<int[]> paths = [];
        List<double[]> times = [];
        List<int> lines = [];
        double? radius = null;
        var atGoal = AtGoal.Stay;
        json.ExpectObject("a plan");
        while (json.NextProperty(out var property))
        {
            switch (property)
            {
                case "format":
                    json.ExpectFormat(Format);
                    break;
                case "version":
                    json.ExpectVersion(Version);
                    break;
                case "atGoal" or "atgoal":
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
                        paths.Add(ReadAgent(ref json, places, out var name, out var clock));
                        times.Add(clock);
                        names.Add(name ?? names.Count.ToString(CultureInfo.InvariantCulture));
                    }

                    break;
                default:
                    json.Skip();
                    break;
            }
        }

        json.ExpectEnd();
        if (radius is null && times.FindIndex(clock => clock.Length > 0) is >= 0 and var timed)
            throw file.Fault($"agent {names[timed]} has times, but the plan has no radius; a continuous plan needs both", lines[timed]);
        return new([.. names], [.. paths], places, atGoal, new(file.Name, lines), radius is { } size ? new(size, [.. times]) : null);
    }

    /// <summary>Puts each agent on a line of its own, so that a line number in a message finds it.</summary>
    public static void Write(Plan plan, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        var radius = plan.Radius is { } size ? string.Create(CultureInfo.InvariantCulture, $"\"radius\":{size},") : "";
        var header = $"{{\"format\":\"{Format}\",\"version\":{Version},{(plan.AtGoal == AtGoal.Vanish ? "\"atGoal\":\"vanish\"," : "")}{radius}\"agents\":[";
        stream.Write(System.Text.Encoding.UTF8.GetBytes(header));
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            stream.Write(agent == 0 ? "\n"u8 : ",\n"u8);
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
            json.Flush();
            json.Reset();
        }

        stream.Write("\n]}\n"u8);
    }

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

    private static int[] ReadAgent(ref JsonCursor json, PlaceTable places, out string? name, out double[] times)
    {
        name = null;
        List<int> path = [];
        List<double> clock = [];
        json.ExpectObject("an agent");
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
            else if (property == "times")
            {
                json.ExpectArray(property);
                while (json.NextItem())
                    clock.Add(json.Number("a time"));
            }
            else
            {
                json.Skip();
            }
        }

        times = [.. clock];
        return [.. path];
    }
}
