namespace DistributedMapf.Formats;

/// <summary>
/// The elements and attributes of XML maps and agents. Readers find an element wherever it stands, so one that only
/// holds known elements may have any name.
/// </summary>
internal sealed class XmlKeys
{
    private static readonly Key[] AgentElements =
        [Key.Label("agents"), Key.RequiredList("agent") with { Mistakes = ["robot"] }];

    private static readonly Key[] GridElements =
        [
            Key.Label("map"), Key.RequiredList("grid"), Key.RequiredList("row"), Key.Label("width"),
            Key.Label("height"), .. AgentElements,
        ];

    private static readonly Key[] RoadmapElements =
    [
        Key.RequiredList("graph"),
        Key.Label("key"),
        Key.Label("default"),
        Key.Label("desc"),
        Key.RequiredList("data"),
        Key.RequiredList("node"),
        Key.RequiredList("edge") with { Mistakes = ["link", "lane", "arc", "hyperedge"] },
        .. AgentElements,
    ];

    /// <summary>The elements whose order counts, and which must therefore stand together in another.</summary>
    private static readonly Dictionary<string, string> RequiredParents = new() { ["row"] = "grid", ["node"] = "graph" };

    private static readonly Dictionary<string, Section> Attributes = new Section[]
    {
        new("<map>", Key.Label("type")),
        new("<grid>", Key.Label("width"), Key.Label("height")),
        new("<row>", Key.Label("number")),
        new("<agents>", Key.Label("number")),
        new("<agent>", [Key.Label("id"), .. CcbsXml.PlaceAttributes.Select(Key.Label)]),
        new(
            "<key>",
            Key.Label("id"),
            Key.Label("for"),
            Key.Required("attr.name"),
            Key.Label("attr.type"),
            Key.Label("yfiles.type")),
        new(
            "<graph>",
            Key.Label("id"),
            Key.Optional("edgedefault"),
            Key.Label("parse.nodeids"),
            Key.Label("parse.edgeids"),
            Key.Label("parse.order")),
        new("<node>", Key.Required("id")),
        new("<edge>", Key.Label("id"), Key.Required("source"), Key.Required("target"), Key.Optional("directed")),
        new("<data>", Key.Required("key")),
    }.ToDictionary(section => section.Name.Trim('<', '>'));

    private static readonly Schema OnGrid = new()
    {
        Refuses =
        [
            UnsupportedFeature.MovingObstacles,
            UnsupportedFeature.OtherObstacles("mark every blocked cell with 1 in its <row>"),
            UnsupportedFeature.ClosedPlaces,
            UnsupportedFeature.ThirdCoordinate,
        ],
        HintFor = unknown => AgentList.HintFor(unknown.Plain),
    };

    private static readonly Schema OnRoadmap = new([.. Attributes.Values])
    {
        Refuses =
        [
            UnsupportedFeature.MovingObstacles,
            UnsupportedFeature.ClosedPlaces,
            UnsupportedFeature.ThirdCoordinate,
        ],
        HintFor = unknown => AgentList.HintFor(unknown.Plain),
    };

    private readonly InputFile file;
    private readonly Schema schema;
    private readonly Key[] elements;
    private readonly HashSet<string> known;

    private XmlKeys(InputFile file, Schema schema, Key[] elements)
    {
        this.file = file;
        this.schema = schema;
        this.elements = elements;
        known = [.. elements.Select(key => key.Name)];
    }

    /// <summary>Refuses or warns of every element, attribute and text that is not read.</summary>
    /// <param name="file">The file.</param>
    /// <param name="root">Its outermost element.</param>
    /// <param name="isGrid">Whether the map is a grid.</param>
    /// <param name="holdsMap">Whether the map is read from this file, and not only the agents.</param>
    public static void CheckKeys(InputFile file, XmlTag root, bool isGrid, bool holdsMap)
    {
        var ofMap = isGrid ? GridElements : RoadmapElements;
        var elements = holdsMap ? ofMap : AgentElements;
        new XmlKeys(file, isGrid ? OnGrid : OnRoadmap, elements).Visit(root, root);
    }

    /// <summary>
    /// Elements repeat, so a misspelt one counts even beside others that are spelt right. A name as short as "row"
    /// counts as misspelt only within the element where it belongs.
    /// </summary>
    private static bool IsTypo(UnknownKey unknown, Key key, XmlTag parent) =>
        Spelling.IsTypoFor(unknown.Plain, key.Name)
        || key.Mistakes.Contains(unknown.Plain)
        || (RequiredParents.GetValueOrDefault(key.Name) == parent.Name
            && Spelling.AreWithin(unknown.Plain, key.Name, typos: 1));

    /// <summary>An element with a start or a goal is an agent, whatever it is called.</summary>
    private static void RefusePlaces(XmlTag tag)
    {
        if (tag.Name != "agent" && Array.Exists(CcbsXml.PlaceAttributes, place => tag[place] is not null))
            throw tag.Fault($"<{tag.Name}> has a start or a goal, but is not read; did you mean <agent>?");
    }

    /// <param name="tag">An element that is known, or holds one that is.</param>
    /// <param name="owner">That element if it is known, or else the nearest above it that is.</param>
    private void Visit(XmlTag tag, XmlTag owner)
    {
        CheckAttributes(tag);
        if (tag.Name is "data" or "default" or "desc" && !HoldsKnown(tag))
            return;
        if (tag.Text.Length > 0 && tag.Name is not ("row" or "width" or "height"))
            file.Warnings.Skip("text", $"<{tag.Name}>", tag.Line);
        foreach (var child in tag.Children)
        {
            if (IsKnown(child))
            {
                if (RequiredParents.TryGetValue(child.Name, out var home) && home != owner.Name)
                    throw child.Fault($"<{child.Name}> belongs in <{home}>, not in <{owner.Name}>; move it there");
                Visit(child, child);
            }
            else if (HoldsKnown(child))
            {
                schema.RefuseUnsupported(file, child.AsUnknownKey());
                RefuseTypo(child, tag);
                file.Warnings.Skip(child.Name, $"<{tag.Name}>", child.Line, "the elements within it were read");
                Visit(child, owner);
            }
            else
            {
                schema.RefuseUnsupported(file, child.AsUnknownKey());
                RefuseUnsupportedWithin(child);
                RefuseTypo(child, tag);
                RefusePlaces(child);
                file.Warnings.Skip(child.Name, $"<{tag.Name}>", child.Line, schema.HintFor(child.AsUnknownKey()));
            }
        }
    }

    private bool IsKnown(XmlTag tag) => known.Contains(tag.Name);

    private bool HoldsKnown(XmlTag tag) =>
        tag.Children.Count > 0 && tag.Children.Any(child => IsKnown(child) || HoldsKnown(child));

    /// <summary>A list such as <c>nodes</c> is no typo for the elements that it holds.</summary>
    private void RefuseTypo(XmlTag tag, XmlTag parent)
    {
        var unknown = tag.AsUnknownKey();
        var meant = Array.Find(elements, key => key.IsCollection && IsTypo(unknown, key, parent));
        if (meant is not null && !unknown.IsBlank && !tag.Children.Any(child => child.Name == meant.Name))
            throw tag.Fault($"<{tag.Name}> is not read; did you mean <{meant.Name}>?");
    }

    private void RefuseUnsupportedWithin(XmlTag tag)
    {
        foreach (var child in tag.Children)
        {
            schema.RefuseUnsupported(file, child.AsUnknownKey(), isNested: true);
            RefuseUnsupportedWithin(child);
        }
    }

    private void CheckAttributes(XmlTag tag)
    {
        var section = Attributes.GetValueOrDefault(tag.Name) ?? new($"<{tag.Name}>");
        var checker = new KeyChecker(file, schema, section);
        foreach (var (name, value) in tag.Attributes)
        {
            var index = section.IndexOf(name);
            if (index < 0)
            {
                RefusePlaces(tag);
                checker.AddUnknown(UnknownKey.OfText(name, tag.Line, value));
            }
            else if (!checker.TryAddKnown(index))
            {
                throw tag.Fault($"{section.Keys[index].Name} is given twice; keep one");
            }
        }

        checker.Close();
    }
}
