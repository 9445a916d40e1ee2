using DistributedMapf.Viewer;

namespace DistributedMapf.Cli;

internal static class ViewAnswer
{
    /// <summary>The page of an invalid plan is as good an answer as any other.</summary>
    public static Answer Of(Scene scene, string path) => new(ExitCode.Done, () => Describe(scene, path), json =>
    {
        json.WriteString("file", path);
        json.WriteNumber("agents", scene.Fleet.Names.Count);
        if (scene.Findings is { } findings)
            json.WriteBoolean("valid", findings.IsValid);
        else
            json.WriteNull("valid");
        json.WriteTexts("faults", scene.Findings?.Faults.Select(fault => fault.Message) ?? []);
        json.WriteBoolean("moreFaults", scene.Findings?.HasMore ?? false);
    });

    private static string Describe(Scene scene, string path)
    {
        var summary = $"wrote {path}: {Prose.Count(scene.Fleet.Names.Count, "agent")}";
        if (scene.Findings is { } findings)
        {
            var verdict = findings.IsValid ? "no faults" : $"invalid (faults: {findings.Count})";
            summary += $", {verdict}, checked {findings.Scope}";
        }

        return $"{summary}; open it in a browser";
    }
}
