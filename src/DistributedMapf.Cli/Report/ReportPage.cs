using System.Text;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>Writes the report as one HTML file that needs no network: the page's markup, with its style, scripts and data put in.</summary>
internal static class ReportPage
{
    private const string Data = "data";

    public static void Write(PipelineResult result, Plan plan, string title, string path) => OutputFile.Write(path, stream =>
    {
        // Every second part of the markup is the name of something to put in, as in /*{{player.js}}*/.
        var parts = Resource("report.html").Split(["/*{{", "}}*/"], StringSplitOptions.None);
        for (var part = 0; part < parts.Length; part++)
        {
            if (part % 2 == 1 && parts[part] == Data)
            {
                // The default encoder escapes < and &, so no name from a user's file can end the script element.
                using var json = new Utf8JsonWriter(stream);
                ReportData.Write(json, result, plan, title);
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
