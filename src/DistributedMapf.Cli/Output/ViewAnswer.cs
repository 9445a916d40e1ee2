using DistributedMapf.Viewer;

namespace DistributedMapf.Cli;

internal static class ViewAnswer
{
    /// <summary>The page of an invalid plan is as good an answer as any other.</summary>
    public static Answer Of(PageData page, string path) => new(ExitCode.Done, () => Describe(page, path), json =>
    {
        json.WriteString("file", path);
        json.WriteNumber("agents", page.Routes.Names.Count);
        if (page.Validation is { } validation)
            json.WriteBoolean("valid", validation.IsValid);
        else
            json.WriteNull("valid");
        json.WriteTexts("faults", page.Validation?.Faults.Select(fault => fault.Message) ?? []);
        json.WriteBoolean("moreFaults", page.Validation?.HasMore ?? false);
    });

    private static string Describe(PageData page, string path)
    {
        var summary = $"wrote {path}: {Prose.Count(page.Routes.Names.Count, "agent")}";
        if (page.Validation is { } validation)
        {
            var verdict = validation.IsValid ? "no faults" : $"invalid (faults: {validation.Count})";
            summary += $", {verdict}, checked {validation.Scope}";
        }

        return $"{summary}; open it in a browser";
    }
}
