using System.Text;
using System.Xml;

namespace DistributedMapf.Formats;

/// <summary>An element of an XML file, with its line. Names are taken in any letter case and any namespace.</summary>
internal sealed class XmlTag
{
    private readonly InputFile file;
    private readonly List<(string Name, string Value)> attributes = [];
    private List<XmlTag>? children;
    private StringBuilder? text;

    private XmlTag(InputFile file, XmlReader reader, XmlTag? parent)
    {
        this.file = file;
        Name = reader.LocalName.ToLowerInvariant();
        Line = ((IXmlLineInfo)reader).LineNumber;
        Parent = parent;
        while (reader.MoveToNextAttribute())
        {
            // Namespaces and schema locations belong to XML itself.
            if (!reader.NamespaceURI.StartsWith("http://www.w3.org/", StringComparison.Ordinal))
                attributes.Add((reader.LocalName, reader.Value.Trim()));
        }

        reader.MoveToElement();
        if (parent is null)
            return;
        parent.children ??= [];
        parent.children.Add(this);
    }

    /// <summary>In lower case.</summary>
    public string Name { get; }

    public int Line { get; }

    public XmlTag? Parent { get; }

    public IReadOnlyList<XmlTag> Children => children ?? [];

    public IReadOnlyList<(string Name, string Value)> Attributes => attributes;

    public string Text => text?.ToString().Trim() ?? "";

    public string? this[string attribute]
    {
        get
        {
            foreach (var (name, value) in attributes)
            {
                if (name == attribute || Spelling.AreSame(name, attribute))
                    return value;
            }

            return null;
        }
    }

    /// <summary>
    /// The outermost element, and every element by its name, in the order of the file. A DTD is refused, so there are
    /// no entities to expand or fetch.
    /// </summary>
    public static (XmlTag Root, ILookup<string, XmlTag> Tags) Parse(InputFile file)
    {
        file.CheckSize(Limits.MarkupBytes, "XML");
        ReadingCost.Take(file.Content.Length, ReadingCost.MarkupByte);
        var blankLines = file.Content.Span[..^file.Start.Length].Count((byte)'\n');
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            LineNumberOffset = blankLines,
        };
        var xml = WithoutDeclaration(Encoding.UTF8.GetString(file.Start));
        using var reader = XmlReader.Create(new StringReader(xml), settings);
        try
        {
            var tags = ReadAll(file, reader);
            return (tags[0], tags.ToLookup(tag => tag.Name));
        }
        catch (XmlException exception)
        {
            throw Explain(file, exception);
        }
    }

    private static List<XmlTag> ReadAll(InputFile file, XmlReader reader)
    {
        List<XmlTag> tags = [];
        XmlTag? open = null;
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    tags.Add(new(file, reader, open));
                    if (!reader.IsEmptyElement)
                        open = tags[^1];
                    break;
                case XmlNodeType.EndElement:
                    open = open?.Parent;
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when open is not null:
                    open.text ??= new();
                    open.text.Append(reader.Value);
                    break;
            }

            if (reader.Depth > Limits.Nesting)
                throw tags[^1].Fault($"elements are nested more than the limit of {Limits.Nesting} deep");
        }

        return tags;
    }

    /// <summary>
    /// The parser has one type of exception for every fault, so the file itself must tell which it is.
    /// </summary>
    private static InputException Explain(InputFile file, XmlException exception)
    {
        if (ForeignFormats.OfText(file) is not null)
            return WrongFile.Fault(file, "a map or a scenario");
        var doctype = file.Content.Span.IndexOf("<!DOCTYPE"u8);
        if (doctype >= 0)
        {
            var doctypeLine = file.Content.Span[..doctype].Count((byte)'\n') + 1;
            return file.Fault("a DOCTYPE and entities are not read; remove them", doctypeLine);
        }

        int? line = exception.LineNumber > 0 ? exception.LineNumber : null;
        return file.Fault($"the XML is damaged or cut short at column {exception.LinePosition}", line);
    }

    public InputException Fault(string cause) => file.Fault(cause, Line);

    /// <summary>The element as a key, whose value is a collection if it has attributes or elements.</summary>
    public UnknownKey AsUnknownKey() => attributes.Count > 0 || children is not null
        ? new(Name, Line, Text: null, IsBlank: false)
        : UnknownKey.OfText(Name, Line, Text);

    public string Required(string attribute)
    {
        if (this[attribute] is { } value)
            return file.MayBeMisdecoded(value) ? throw Fault(InputFile.UnknownCodePage) : value;
        var names = attributes.Take(10).Select(pair => InputFile.Quote(pair.Name));
        var found = attributes.Count == 0 ? "" : $"; it has {string.Join(", ", names)}";
        throw Fault($"<{Name}> needs the attribute {attribute}{found}");
    }

    public int AsInt(string attribute)
    {
        var value = Required(attribute);
        return Words.AsInt(value)
            ?? throw Fault($"{attribute} must be {Words.WholeNumberFor(value)}, not {InputFile.Quote(value)}");
    }

    /// <summary>
    /// Blanks the declaration out. The text is decoded already, and public files state versions of XML that do not
    /// exist.
    /// </summary>
    private static string WithoutDeclaration(string xml)
    {
        var end = xml.StartsWith("<?xml ", StringComparison.OrdinalIgnoreCase)
            ? xml.IndexOf("?>", StringComparison.Ordinal)
            : -1;
        if (end < 0)
            return xml;
        var declaration = xml[..(end + "?>".Length)];
        return string.Concat(declaration.Select(character => character == '\n' ? '\n' : ' '))
            + xml[declaration.Length..];
    }
}
