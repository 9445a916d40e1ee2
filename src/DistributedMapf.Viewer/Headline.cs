using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>One of the numbers or words that the page shows at its top.</summary>
internal sealed record Headline(string Label, string Value, string Note, bool IsAlarming = false)
{
    public static Headline Of(Map map)
    {
        var note = map.IsGrid
            ? $"grid of {map.Width} × {map.Height}"
            : $"roadmap of {map.Successors.Targets.Length:N0} one-way edges";
        return new("Places", Number(map.PlaceCount), note);
    }

    public static Headline Of(SolveResult result)
    {
        var status = result.Status.Word();
        if (result.Gap > 0)
            return new("Plan", $"within {100 * result.Gap:0.##}%", $"of the best; bound {Number(result.LowerBound)}");
        return new("Plan", status, $"in {result.Elapsed.TotalSeconds:0.00} s", IsAlarming: result.Plan is null);
    }

    public static Headline Of(SimulationResult result) =>
        WonBack("Fixed routes win back", result.Improvement, result.Seeds);

    public static Headline Of(ReplanResult result) =>
        WonBack("New routes win back", result.ReplanImprovement, result.FixedRoutes.Seeds);

    public static Headline Of(ValidationSummary? validation) => validation is null
        ? new("Faults", "not checked", "some files were left out")
        : new("Faults", validation.Count, $"checked {validation.Scope}", IsAlarming: !validation.IsValid);

    public static string Number(double value) => $"{value:#,0.##}";

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("label", Label);
        json.WriteString("value", Value);
        json.WriteString("note", Note);
        json.WriteBoolean("alarming", IsAlarming);
    }

    private static Headline WonBack(string label, double share, int runs) =>
        new(label, $"{100 * share:0.0}%", $"of lost time, in {Prose.Count(runs, "run")}");
}
