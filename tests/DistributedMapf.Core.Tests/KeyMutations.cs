using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace DistributedMapf.Core.Tests;

/// <summary>A file with one key renamed or moved, and what that key is now called.</summary>
internal sealed record Mutation(string Text, string Key);

/// <summary>
/// Renames or moves one key of a file at random. A key is never moved to another object of its own kind, or renamed to
/// another key of its format, since that can give another valid file.
/// </summary>
internal static class KeyMutations
{
    /// <summary>Mappings whose keys are the user's own names.</summary>
    private static readonly string[] NameLists = ["vertices", "schedule"];

    public static Mutation? OfJson(string text, Random random, Func<JsonNode, string> write)
    {
        var root = JsonNode.Parse(text) ?? throw new ArgumentException("the sample is empty", nameof(text));
        var objects = Descendants(root)
            .OfType<JsonObject>()
            .Where(node => node.Parent is not JsonObject || !NameLists.Contains(node.GetPropertyName()))
            .ToList();
        var owner = Pick(objects, random);
        var (key, value) = owner.GetAt(random.Next(owner.Count));
        var moves = random.Next(2) == 0;
        var target = moves ? Pick(objects, random) : owner;
        var name = moves ? key : Renamed(key, random);
        var isOwnKind = moves ? KindOf(target) == KindOf(owner) : objects.Exists(node => node.ContainsKey(name));
        if (isOwnKind || target.ContainsKey(name) || (value is not null && Descendants(value).Contains(target)))
            return null;
        owner.Remove(key);
        target.Insert(random.Next(target.Count + 1), name, value);
        return new(write(root), name);
    }

    public static Mutation? OfXml(string text, Random random)
    {
        var root = XElement.Parse(text);
        var elements = root.DescendantsAndSelf().ToList();
        var element = Pick(elements, random);
        var target = Pick(elements, random);
        var attribute = element.HasAttributes && random.Next(2) == 0 ? Pick([.. element.Attributes()], random) : null;
        var key = attribute?.Name.LocalName ?? element.Name.LocalName;
        var moves = random.Next(2) == 0;
        var name = moves ? key : Renamed(key, random).Replace(' ', '_');
        var isTaken = elements.Exists(other => other.Name == name || other.Attribute(name) is not null);
        var oldOwner = attribute is null ? element.Parent : element;
        var staysInItsKind = target.Name == oldOwner?.Name;
        if (moves ? staysInItsKind : isTaken)
            return null;
        if (attribute is not null)
        {
            if (moves && target.Attribute(name) is not null)
                return null;
            attribute.Remove();
            (moves ? target : element).SetAttributeValue(name, attribute.Value);
        }
        else if (!moves)
        {
            element.Name = name;
        }
        else if (target.AncestorsAndSelf().Contains(element))
        {
            return null;
        }
        else
        {
            element.Remove();
            target.Add(element);
        }

        return new(root.ToString(), name);
    }

    /// <summary>Renames a column, or moves it with its cells.</summary>
    public static Mutation OfTable(string text, Random random)
    {
        var rows = text.Split('\n').Select(line => line.Split(',').ToList()).ToList();
        var from = random.Next(rows[0].Count);
        var to = random.Next(rows[0].Count);
        var name = random.Next(4) == 0 ? rows[0][from] : Renamed(rows[0][from], random);
        rows[0][from] = name;
        foreach (var row in rows)
        {
            var cell = row[from];
            row.RemoveAt(from);
            row.Insert(to, cell);
        }

        return new(string.Join('\n', rows.Select(row => string.Join(',', row))), name);
    }

    /// <summary>Renames the key of a key=value line, or moves that line.</summary>
    public static Mutation OfSettings(string text, Random random)
    {
        var lines = text.Split('\n').ToList();
        var line = Pick(lines.FindAll(line => line.Contains('=', StringComparison.Ordinal)), random);
        var key = line.Split('=')[0];
        var name = random.Next(2) == 0 ? key : Renamed(key, random);
        var at = lines.IndexOf(line);
        lines.RemoveAt(at);
        lines.Insert(name == key ? random.Next(lines.Count + 1) : at, name + line[key.Length..]);
        return new(string.Join('\n', lines), name);
    }

    private static string Renamed(string key, Random random)
    {
        var at = random.Next(key.Length);
        var letter = $"{(char)('a' + random.Next(26))}";
        var name = random.Next(9) switch
        {
            0 => key.Remove(at, 1),
            1 => key.Insert(at, letter),
            2 => key.Remove(at, 1).Insert(at, letter),
            3 when at > 0 => key.Remove(at, 1).Insert(at - 1, key[at..(at + 1)]),
            4 => key.EndsWith('s') ? key[..^1] : $"{key}s",
            5 => key.ToUpperInvariant(),
            6 => $"{key}_{Pick(["list", "2", "old", "m"], random)}",
            7 => $"{Pick(["my", "static", "all"], random)} {key}",
            _ => string.Concat(Enumerable.Range(0, 6).Select(_ => (char)('a' + random.Next(26)))),
        };
        return name.Length > 0 && char.IsLetter(name[0]) ? name : $"q{name}";
    }

    private static T Pick<T>(List<T> items, Random random) => items[random.Next(items.Count)];

    /// <summary>The path to an object, without indices and the user's names.</summary>
    private static string KindOf(JsonNode node) => node.Parent switch
    {
        null => "",
        JsonObject parent when parent.Parent is not JsonObject || !NameLists.Contains(parent.GetPropertyName()) =>
            $"{KindOf(parent)}.{node.GetPropertyName()}",
        var parent => $"{KindOf(parent)}[]",
    };

    private static IEnumerable<JsonNode> Descendants(JsonNode node)
    {
        var children = node is JsonObject entries ? entries.Select(entry => entry.Value) : node as JsonArray ?? [];
        return children.OfType<JsonNode>().SelectMany(Descendants).Prepend(node);
    }
}
