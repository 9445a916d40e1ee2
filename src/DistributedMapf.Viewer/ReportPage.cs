using System.Text;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Viewer;

/// <summary>Writes the viewer as one HTML file that needs no network: the page's markup, with its style, scripts and data put in.</summary>
internal static class ReportPage
{
    private const string Data = "data";

    /// <summary>The report of a whole run.</summary>
    public static void Write(PipelineResult result, Plan plan, string title, string path)
    {
        var scene = PlanScene.Of(title, new(result.Problem.Map), plan, result.Problem.Rules, result.Problem, result.Graph?.Graph).With(result.Solve);

        // After an interruption nobody wants to wait for a simulation.
        if (result is { Graph.Graph: var graph, Execution: { Status: not RunStatus.Cancelled } execution })
            scene = scene.WithDelays(graph, result.Options.Simulation.Delays, result.Options.Simulation.Seed, execution.Status == RunStatus.Complete ? execution : null);
        if (result.Simulation is { Seeds: > 0 } simulation)
            scene = scene with { Figures = [.. scene.Figures, Figure.Of(simulation)] };
        Write(scene, path);
    }

    /// <summary>The report of a search. With no plan, it shows the starts, the goals and the bound.</summary>
    public static void Write(Problem problem, SolveResult result, string title, string path) =>
        Write((result.Plan is { } plan ? PlanScene.Of(title, new(problem.Map), plan, problem.Rules, problem) : PlanScene.Of(title, problem)).With(result), path);

    public static void Write(Scene scene, string path) => OutputFile.Write(path, stream =>
    {
        // Every second part of the markup is the name of something to put in, as in /*{{player.js}}*/.
        var parts = Resource("report.html").Split(["/*{{", "}}*/"], StringSplitOptions.None);
        for (var part = 0; part < parts.Length; part++)
        {
            if (part % 2 == 1 && parts[part] == Data)
            {
                // The default encoder escapes < and &, so no name from a user's file can end the script element.
                using var json = new Utf8JsonWriter(stream);
                scene.Write(json);
            }
            else
            {
                stream.Write(Encoding.UTF8.GetBytes(part % 2 == 0 ? parts[part] : Resource(parts[part])));
            }
        }
    });

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"{name} is not built in"));
        return reader.ReadToEnd();
    }
}
