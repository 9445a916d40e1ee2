using System.Globalization;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace DistributedMapf.Formats;

/// <summary>
/// A value in a YAML file, with its line. An alias is the node that it names and never a copy, so aliases cannot
/// multiply a file's size; a reader that walks a node many times must keep its own count. Tags are ignored.
/// </summary>
internal sealed partial class YamlNode
{
    private readonly InputFile file;
    private readonly string? text;

    // A mapping's keys and values alternate.
    private readonly List<YamlNode>? children;
    private readonly bool isMapping;

    // A key may exist only to define an anchor, as in "defaults: &d ...". It gets no warning if an alias uses the
    // value, since the value is read or warned of where the alias stands.
    private bool holdsAnchor;
    private bool isAliased;
    private bool areKeysChecked;

    private YamlNode(InputFile file, NodeEvent start)
    {
        this.file = file;
        Line = (int)start.Start.Line;
        text = (start as Scalar)?.Value;
        isMapping = start is MappingStart;
        children = text is null ? [] : null;
    }

    public int Line { get; }

    public bool IsScalar => text is not null;

    public bool IsMapping => isMapping;

    public bool IsBlank => IsNull || children is [];

    private bool IsNull => text is "" or "~" or "null";

    /// <summary>The value under a key, however its words are written; null if there is none.</summary>
    public YamlNode? this[string key]
    {
        get
        {
            if (!isMapping || children is null)
                return null;
            YamlNode? found = null;
            for (var index = 0; index < children.Count; index += 2)
            {
                if (!Spelling.AreSame(children[index].text, key))
                    continue;
                if (found is not null)
                    throw children[index].Fault($"{key} is given twice");
                found = children[index + 1];
            }

            return found;
        }
    }

    public static YamlNode Parse(InputFile file)
    {
        file.CheckSize(Limits.MarkupBytes, "YAML");
        ReadingCost.Take(file.Content.Length, ReadingCost.MarkupByte);
        var syntax = FileKinds.IsWrittenAsJson(file) ? "JSON" : "YAML";
        try
        {
            var parser = new Parser(new StringReader(Encoding.UTF8.GetString(file.Content.Span)));
            parser.Consume<StreamStart>();
            parser.Consume<DocumentStart>();
            var root = new Builder(file, parser).Read(depth: 0);
            parser.Consume<DocumentEnd>();
            if (parser.Accept<StreamEnd>(out _))
                return root;
            throw file.Fault(
                "a second YAML document begins here; keep one to a file",
                (int?)parser.Current?.Start.Line);
        }
        catch (YamlException exception)
        {
            throw file.Fault(
                $"the {syntax} is damaged at column {exception.Start.Column}: {exception.Message.TrimEnd('.')}",
                (int)exception.Start.Line);
        }
        catch (Exception exception)
            when (exception is InvalidOperationException or ArgumentException or EndOfStreamException)
        {
            throw file.Fault($"the {syntax} is damaged or cut short");
        }
    }

    /// <summary>Text as a YAML string, in quotation marks unless it is a plain word.</summary>
    public static string Quote(string text) => IsPlainWord(text) ? text : $"\"{string.Concat(text.Select(Escape))}\"";

    public InputException Fault(string cause) => file.Fault(cause, Line);

    public YamlNode Required(string key, string owner) =>
        this[key] ?? throw Fault($"{owner} needs '{key}'{file.Warnings.WhereSkipped(key)}");

    /// <summary>Refuses or warns of each key of this mapping that the section does not have.</summary>
    public YamlNode CheckKeys(Schema schema, Section section)
    {
        if (areKeysChecked || !isMapping)
            return this;
        areKeysChecked = true;
        var checker = new KeyChecker(file, schema, section);
        foreach (var (key, value) in Entries(section.Name))
        {
            var index = section.IndexOf(key.text);
            var onlyDefinesAnchor = key.holdsAnchor && value.isAliased;
            if (index >= 0)
                checker.TryAddKnown(index);
            else if (!onlyDefinesAnchor)
                checker.AddUnknown(value.AsUnknownKey(key, schema));
        }

        checker.Close();
        return this;
    }

    /// <summary>An empty value counts as an empty list.</summary>
    public IReadOnlyList<YamlNode> Items(string what)
    {
        if (IsNull)
            return [];
        return isMapping || children is null ? throw Fault($"{what} must be a list") : children;
    }

    public IEnumerable<(YamlNode Key, YamlNode Value)> Entries(string what)
    {
        if (!isMapping || children is not { } all)
            throw Fault($"{what} must be a mapping of names to values");
        return Enumerable.Range(0, all.Count / 2).Select(index => (all[2 * index], all[(2 * index) + 1]));
    }

    public string Text(string what)
    {
        if (text is null)
            throw Fault($"{what} must be a single value");
        return file.MayBeMisdecoded(text) ? throw Fault(InputFile.UnknownCodePage) : text;
    }

    public int AsInt(string what) =>
        Words.AsInt(Text(what))
        ?? throw Fault($"{what} must be {Words.WholeNumberFor(text)}, not {InputFile.Quote(text)}");

    public double AsDouble(string what) =>
        Words.AsDouble(Text(what)) ?? throw Fault($"{what} must be a number, not {InputFile.Quote(text)}");

    public bool Bool(string what) =>
        Words.AsBool(Text(what)) ?? throw Fault($"{what} must be true or false, not {InputFile.Quote(text)}");

    public (YamlNode First, YamlNode Second) Pair(string what, string shape) =>
        !isMapping && children is [var first, var second]
            ? (first, second)
            : throw Fault($"{what} must be {shape}");

    /// <summary>A pair of coordinates. A third one is refused as such.</summary>
    public (YamlNode First, YamlNode Second) Coordinates(string what, string shape) =>
        !isMapping && children?.Count == 3
            ? throw Fault($"{what} must be {shape}; this has a third coordinate, {UnsupportedFeature.OnOneFloor}")
            : Pair(what, shape);

    /// <summary>Reads [x, y] or {x, y}.</summary>
    public Place Cell(string what)
    {
        if (isMapping && children?.Count == 4 && this["x"] is { } across && this["y"] is { } down)
            return new(across.AsInt("x"), down.AsInt("y"));
        var (x, y) = Coordinates(what, "[x, y]");
        return new(x.AsInt("x"), y.AsInt("y"));
    }

    /// <summary>
    /// Whether YAML reads the text as itself with no quotation marks. Some words stand for truth or null.
    /// </summary>
    private static bool IsPlainWord(string text)
    {
        var isWord = text.Length > 0
            && char.IsAsciiLetter(text[0])
            && text.All(character => char.IsAsciiLetterOrDigit(character) || character == '_');
        return isWord
            && text.ToLowerInvariant() is not ("y" or "n" or "yes" or "no" or "on" or "off" or "true" or "false"
                or "null");
    }

    private static string Escape(char character)
    {
        var needsEscape = char.IsControl(character)
            || character is '"' or '\\' or '\u2028' or '\u2029' or '\uFEFF' or > '\uFFFD';
        return needsEscape
            ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}")
            : character.ToString();
    }

    /// <summary>Describes this value of an unknown key, after searching it for features that must be refused.</summary>
    private UnknownKey AsUnknownKey(YamlNode key, Schema schema)
    {
        RefuseUnsupportedWithin(schema);
        return new(key.text ?? "", key.Line, IsBlank && IsScalar ? "" : text, IsBlank);
    }

    /// <summary>
    /// A value that an alias names is not searched, since it may be read elsewhere. That also keeps the time linear in
    /// the file's size.
    /// </summary>
    private void RefuseUnsupportedWithin(Schema schema)
    {
        if (isAliased || children is null)
            return;
        for (var index = 0; index < children.Count; index++)
        {
            var child = children[index];
            if (isMapping && index % 2 == 1 && !child.isAliased)
            {
                var key = children[index - 1];
                schema.RefuseUnsupported(
                    file, new(key.text ?? "", key.Line, child.text, child.IsBlank), isNested: true);
            }

            child.RefuseUnsupportedWithin(schema);
        }
    }
}
