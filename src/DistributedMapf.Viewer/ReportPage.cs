using System.Text;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Viewer;

/// <summary>
/// Writes the viewer as one HTML document that needs no network: the markup, with its style, scripts and data put in.
/// </summary>
internal static class ReportPage
{
    private const string DataPlaceholder = "data";

    /// <summary>Saves the report of a pipeline.</summary>
    public static void Write(PipelineResult result, Plan plan, string title, string path) =>
        Write(PlanPage.OfPipeline(title, result, plan), path);

    /// <summary>Saves the report of a search.</summary>
    public static void Write(Problem problem, SolveResult result, string title, string path) =>
        Write(PlanPage.OfSearch(title, problem, result), path);

    /// <summary>Saves a page as a file, whole or not at all.</summary>
    public static void Write(PageData data, string path) => OutputFile.Write(path, stream => Write(data, stream));

    /// <summary>Writes a page as UTF-8, with blocking writes. The stream need not seek, and is left open.</summary>
    public static void Write(PageData data, Stream stream)
    {
        // Every second part is a placeholder, which names the data or a resource, as in /*{{player.js}}*/.
        var parts = ReadResource("report.html").Split(["/*{{", "}}*/"], StringSplitOptions.None);
        foreach (var (index, part) in parts.Index())
        {
            var isPlaceholder = index % 2 == 1;
            if (!isPlaceholder)
                stream.Write(Encoding.UTF8.GetBytes(part));
            else if (part == DataPlaceholder)
                WriteData(data, stream);
            else
                stream.Write(Encoding.UTF8.GetBytes(ReadResource(part)));
        }
    }

    private static void WriteData(PageData data, Stream stream)
    {
        // The default encoder escapes < and &, so no name from a user's file can end the script element.
        using var json = new Utf8JsonWriter(stream);
        data.Write(json);
    }

    private static string ReadResource(string name)
    {
        var resource = typeof(ReportPage).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} is not built in");
        using var reader = new StreamReader(resource);
        return reader.ReadToEnd();
    }
}
