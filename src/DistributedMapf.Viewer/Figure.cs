using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>One headline figure of the page.</summary>
internal sealed record Figure(string Label, string Value, string Note, bool IsAlarming = false)
{
    public static Figure Of(Map map) => new("Places", Number(map.PlaceCount), map.IsGrid ? $"grid of {map.Width} × {map.Height}" : $"roadmap of {map.Successors.Targets.Length:N0} one-way edges");

    public static Figure Of(SolveResult result) => result.Gap is > 0 and var gap
        ? new("Search", $"gap {100 * gap:0.##}%", $"{result.Status.Word()}, lower bound {Number(result.LowerBound)}")
        : new("Search", result.Status.Word(), $"in {result.Elapsed.TotalSeconds:0.00} s", IsAlarming: result.Plan is null);

    public static Figure Of(SimulationResult result) =>
        new("Time won back", $"{100 * result.Improvement:0.0}%", $"of that lost to delays, in {Prose.Count(result.Seeds, "run")}");

    public static Figure Of(Findings? findings) => findings is null
        ? new("Faults", "not checked", "some files were left out")
        : new("Faults", findings.Count, $"checked {findings.Scope}", IsAlarming: !findings.IsValid);

    public static string Number(double value) => $"{value:#,0.##}";

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("label", Label);
        json.WriteString("value", Value);
        json.WriteString("note", Note);
        json.WriteBoolean("alarming", IsAlarming);
    }
}
