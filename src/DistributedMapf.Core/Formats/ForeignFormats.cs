using System.Text;

namespace DistributedMapf.Formats;

/// <summary>Says what a file that is not read looks like.</summary>
internal static class ForeignFormats
{
    private const string AsGrid = "give the floor as a grid of . and # instead";
    private const int HeadBytes = 1 << 16;

    private static readonly Signature[] Markups =
    [
        new("a web page, perhaps saved in place of the raw file", "<html"),
        new("an SVG drawing", "<svg"),
        new("an openTCS plant model", "<model", "<point"),
    ];

    private static readonly Signature[] Objects =
    [
        new("a League of Robot Runners result", "\"actionmodel\"", "\"teamsize\""),
        new("a League of Robot Runners problem", "\"mapfile\"", "\"agentfile\""),
        new("a VDMA LIF layout", "\"layouts\"", "\"layoutid\""),
        new("GeoJSON, such as a Nav2 route graph", "\"featurecollection\""),
        new("a networkx node-link graph", "\"multigraph\"", "\"source\""),
        new("the body of an HTTP job", "\"kind\"", "\"solve\"", "\"map\""),
    ];

    private static readonly Signature[] Texts =
    [
        new("a Git LFS pointer, in place of the file itself", "version https://git-lfs"),
        new("the description of a ROS occupancy map", "image:", "resolution:"),
        new("an Open-RMF building or navigation graph", "levels:", "vertices:"),
        new("a Graphviz drawing", "digraph ", "->"),
        new("a DXF drawing", "section", "$acadver"),
    ];

    /// <summary>Null for what may be text, or an archive.</summary>
    public static string? OfBinary(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => $"a PNG image; {AsGrid}",
        [0xFF, 0xD8, 0xFF, ..] => $"a JPEG image; {AsGrid}",
        [(byte)'P', (byte)'2' or (byte)'5', (byte)'\n', var next, ..]
            when next == '#' || char.IsAsciiDigit((char)next) =>
            $"a PGM image, such as a ROS map; {AsGrid}",
        [(byte)'%', (byte)'P', (byte)'D', (byte)'F', (byte)'-', ..] => "a PDF document",
        [0x1F, 0x8B, ..] => "a gzip archive; unpack it first",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an .xls workbook, or one with a password; save it as .xlsx or CSV, with none",
        [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] =>
            "a NumPy array; save it with numpy.savetxt",
        _ => null,
    };

    public static string OfArchive(List<string> entries)
    {
        if (entries.Contains("content.xml"))
            return "an OpenDocument file; save it as .xlsx or CSV";
        if (entries.Contains("xl/workbook.bin"))
            return "an .xlsb workbook; save it as .xlsx or CSV";
        return entries.Contains("word/document.xml") ? "a Word document" : "a zip archive; unpack it first";
    }

    /// <summary>Null unless the text is in a format of some other field or tool.</summary>
    public static string? OfText(InputFile file)
    {
        if (file.Detected.Format is not null)
            return null;
        var head = Encoding.UTF8
            .GetString(file.Content.Span[..Math.Min(file.Content.Length, HeadBytes)])
            .ToLowerInvariant();
        var candidates = file.Start[0] switch { (byte)'<' => Markups, (byte)'{' => Objects, _ => Texts };
        return Array.Find(candidates, candidate => candidate.Marks.All(head.Contains))?.Kind;
    }

    /// <summary>Describes a text in no known format by its first lines, of which there is at least one.</summary>
    public static string OfLines(List<TextLine> lines)
    {
        var first = lines[0].Text;
        if (lines.Exists(line => Table.IsHeader(line.Text, TaskColumns.AreHeader)))
            return $"a table of pickups and deliveries, for {Mention.PlanDeliveries}";
        if (lines.TrueForAll(line => Words.Of(line.Text) is [var only] && Words.AsDouble(only) is not null))
            return "a list of single numbers, such as a League of Robot Runners file";
        if (first.AsSpan().ContainsAny(",;\t|") && Words.Of(first) is { Length: > 1 } words)
        {
            return Words.CountNumbers(words) == 0
                ? $"a table that begins {InputFile.Quote(first)}"
                : $"a table with no header, which begins {InputFile.Quote(first)}";
        }

        var isYaml = first == "---"
            || first.EndsWith(':')
            || lines.TrueForAll(line => line.Text.Contains(':', StringComparison.Ordinal) || line.Text[0] == '-');
        return $"{(isYaml ? "YAML with other keys" : "plain text")}, which begins {InputFile.Quote(first)}";
    }

    /// <summary>A kind of text, and the words in lower case that must all occur near its start.</summary>
    private sealed record Signature(string Kind, params string[] Marks);
}
