using System.Globalization;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace DistributedMapf.Formats;

/// <summary>
/// A value in a YAML file, with its line. An alias is the node that it names and never a copy, so aliases cannot
/// multiply a file's size; a reader that walks a node many times must keep its own count. Tags are ignored.
/// </summary>
internal sealed class YamlNode
{
    private readonly InputFile file;
    private readonly string? text;

    // A mapping's keys and values alternate.
    private readonly List<YamlNode>? children;
    private readonly bool isMapping;

    private YamlNode(InputFile file, NodeEvent start)
    {
        (this.file, Line, text, isMapping) = (file, (int)start.Start.Line, (start as Scalar)?.Value, start is MappingStart);
        children = text is null ? [] : null;
    }

    public int Line { get; }

    public bool IsScalar => text is not null;

    /// <summary>The value under a key, in any letter case; null if there is none.</summary>
    public YamlNode? this[string key]
    {
        get
        {
            YamlNode? found = null;
            for (var index = 0; isMapping && index < children?.Count; index += 2)
            {
                if (key.Equals(children[index].text, StringComparison.OrdinalIgnoreCase))
                    found = found is null ? children[index + 1] : throw children[index].Fault($"{key} is given twice");
            }

            return found;
        }
    }

    public static YamlNode Parse(InputFile file)
    {
        file.CheckSize(Limits.MarkupBytes, "YAML");
        ReadingCost.Take(file.Content.Length, ReadingCost.MarkupByte);
        try
        {
            var parser = new Parser(new StringReader(Encoding.UTF8.GetString(file.Content.Span)));
            parser.Consume<StreamStart>();
            parser.Consume<DocumentStart>();
            var root = Read(file, parser, [], depth: 0);
            parser.Consume<DocumentEnd>();
            return parser.Accept<StreamEnd>(out _) ? root : throw file.Fault("a second YAML document begins here; keep one to a file", (int?)parser.Current?.Start.Line);
        }
        catch (YamlException exception)
        {
            throw file.Fault($"the YAML is damaged at column {exception.Start.Column}: {exception.Message.TrimEnd('.')}", (int)exception.Start.Line);
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentException or EndOfStreamException)
        {
            throw file.Fault("the YAML is damaged or cut short");
        }
    }

    /// <summary>Text as a YAML string, in quotation marks unless it is a plain word.</summary>
    public static string Quote(string text) =>
        text.Length > 0 && char.IsAsciiLetter(text[0]) && text.All(character => char.IsAsciiLetterOrDigit(character) || character == '_') && text.ToLowerInvariant() is not ("y" or "n" or "yes" or "no" or "on" or "off" or "true" or "false" or "null")
            ? text
            : $"\"{string.Concat(text.Select(character => character is '"' or '\\' or '\u2028' or '\u2029' or '\uFEFF' or > '\uFFFD' || char.IsControl(character) ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}") : character.ToString()))}\"";

    public InputException Fault(string cause) => file.Fault(cause, Line);

    public YamlNode Required(string key, string owner) => this[key] ?? throw Fault($"{owner} needs '{key}'");

    /// <summary>An empty value counts as an empty list.</summary>
    public IReadOnlyList<YamlNode> Items(string what) => text is "" or "~" or "null" ? [] : isMapping || children is null ? throw Fault($"{what} must be a list") : children;

    public IEnumerable<(YamlNode Key, YamlNode Value)> Entries(string what) =>
        isMapping && children is { } all ? Enumerable.Range(0, all.Count / 2).Select(index => (all[2 * index], all[(2 * index) + 1])) : throw Fault($"{what} must be a mapping of names to values");

    public string Text(string what) => file.IsDoubtful(text) ? throw Fault(InputFile.UnknownCodePage) : text ?? throw Fault($"{what} must be a single value");

    public int Whole(string what) => Words.Whole(Text(what)) ?? throw Fault($"{what} must be a whole number, not {InputFile.Quote(text)}");

    public double Real(string what) => Words.Real(Text(what)) ?? throw Fault($"{what} must be a number, not {InputFile.Quote(text)}");

    public bool Bool(string what) => Text(what).ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw Fault($"{what} must be true or false, not {InputFile.Quote(text)}"),
    };

    public (YamlNode First, YamlNode Second) Pair(string what, string shape) => !isMapping && children is [var first, var second] ? (first, second) : throw Fault($"{what} must be {shape}");

    public Place Cell(string what) => Pair(what, "[x, y]") is var (x, y) ? new(x.Whole("x"), y.Whole("y")) : default;

    private static YamlNode Read(InputFile file, Parser parser, Dictionary<AnchorName, YamlNode> anchors, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
            return anchors.GetValueOrDefault(alias.Value) ?? throw file.Fault($"the alias {InputFile.Quote(alias.Value.Value)} names nothing that ends before it", (int)alias.Start.Line);
        var start = parser.Consume<NodeEvent>();
        var node = new YamlNode(file, start);
        if (depth > Limits.Nesting)
            throw node.Fault($"values are nested more than the limit of {Limits.Nesting} deep");
        while (node.children is not null && !parser.TryConsume<MappingEnd>(out _) && !parser.TryConsume<SequenceEnd>(out _))
            node.children.Add(Read(file, parser, anchors, depth + 1));
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = node;
        return node;
    }
}
