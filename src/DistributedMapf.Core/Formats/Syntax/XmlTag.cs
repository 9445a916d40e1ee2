using System.Text;
using System.Xml;

namespace DistributedMapf.Formats;

/// <summary>An element of an XML file, with its line. Names are taken in any letter case and any namespace.</summary>
internal sealed class XmlTag
{
    private readonly InputFile file;
    private readonly List<(string Name, string Value)> attributes = [];
    private StringBuilder? text;

    private XmlTag(InputFile file, XmlReader reader, XmlTag? parent)
    {
        (this.file, Name, Line, Parent) = (file, reader.LocalName.ToLowerInvariant(), ((IXmlLineInfo)reader).LineNumber, parent);
        while (reader.MoveToNextAttribute())
            attributes.Add((reader.LocalName, reader.Value.Trim()));
        reader.MoveToElement();
    }

    /// <summary>In lower case.</summary>
    public string Name { get; }

    public int Line { get; }

    public XmlTag? Parent { get; }

    public string Text => text?.ToString().Trim() ?? "";

    public string? this[string attribute] => attributes.Find(pair => pair.Name.Equals(attribute, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>Every element by its name, in the order of the file. A DTD is refused, so there are no entities to expand or fetch.</summary>
    public static ILookup<string, XmlTag> Parse(InputFile file)
    {
        file.CheckSize(Limits.MarkupBytes, "XML");
        ReadingCost.Take(file.Content.Length, ReadingCost.MarkupByte);
        var skipped = file.Content.Span[..^file.Start.Length].Count((byte)'\n');
        using var reader = XmlReader.Create(new StringReader(Encoding.UTF8.GetString(file.Start)), new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, LineNumberOffset = skipped });
        List<XmlTag> tags = [];
        try
        {
            for (XmlTag? open = null; reader.Read();)
            {
                if (reader.NodeType == XmlNodeType.Element)
                    tags.Add(new(file, reader, open));
                if (reader.Depth > Limits.Nesting)
                    throw tags[^1].Fault($"elements are nested more than the limit of {Limits.Nesting} deep");
                if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && open is not null)
                    (open.text ??= new()).Append(reader.Value);
                open = reader.NodeType == XmlNodeType.EndElement ? open?.Parent : reader is { NodeType: XmlNodeType.Element, IsEmptyElement: false } ? tags[^1] : open;
            }
        }
        catch (XmlException exception)
        {
            throw file.Content.Span.IndexOf("<!DOCTYPE"u8) is >= 0 and var at
                ? file.Fault("a DOCTYPE and entities are not read; remove them", file.Content.Span[..at].Count((byte)'\n') + 1)
                : file.Fault($"the XML is damaged or cut short at column {exception.LinePosition}", exception.LineNumber > 0 ? exception.LineNumber : null);
        }

        return tags.ToLookup(tag => tag.Name);
    }

    public InputException Fault(string cause) => file.Fault(cause, Line);

    public string Required(string attribute) => file.IsDoubtful(this[attribute]) ? throw Fault(InputFile.UnknownCodePage) : this[attribute] ?? throw Fault($"<{Name}> needs the attribute {attribute}");

    public int Whole(string attribute) => Words.Whole(Required(attribute)) ?? throw Fault($"{attribute} must be a whole number, not {InputFile.Quote(this[attribute])}");
}
