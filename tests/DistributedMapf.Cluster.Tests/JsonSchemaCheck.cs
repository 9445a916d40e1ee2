using System.Text.Json;
using System.Text.Json.Nodes;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Checks JSON against the schemas of an OpenAPI document, as far as ours use JSON Schema. It is stricter than the
/// standard in one way: a field that its schema does not name is a misfit.
/// </summary>
internal sealed class JsonSchemaCheck(JsonNode document)
{
    public IEnumerable<string> Misfits(JsonNode? value, JsonNode schema, string path = "$")
    {
        if ((string?)schema["$ref"] is { } reference)
            return Misfits(value, document["components"]!["schemas"]![reference.Split('/')[^1]]!, path);
        if ((schema["anyOf"] ?? schema["oneOf"]) is JsonArray choices)
            return choices.Select(choice => Misfits(value, choice!, path).ToList()).MinBy(misfits => misfits.Count)!;
        if (schema["type"] is { } type && !TypesOf(value).Intersect(Texts(type)).Any())
            return [$"{path} is no {type.ToJsonString()}"];
        if (schema["enum"] is JsonArray members && !members.Any(member => JsonNode.DeepEquals(member, value)))
            return [$"{path} is none of {members.ToJsonString()}"];
        return value switch
        {
            JsonObject fields => InObject(fields, schema, path),
            JsonArray items => InList(items, schema, path),
            _ => [],
        };
    }

    private static IEnumerable<string> Texts(JsonNode? oneOrMany) => oneOrMany switch
    {
        null => [],
        JsonArray many => many.GetValues<string>(),
        _ => [(string)oneOrMany!],
    };

    private static string[] TypesOf(JsonNode? value) => value?.GetValueKind() switch
    {
        null => ["null"],
        JsonValueKind.Object => ["object"],
        JsonValueKind.Array => ["array"],
        JsonValueKind.String => ["string"],
        JsonValueKind.Number => double.IsInteger((double)value) ? ["integer", "number"] : ["number"],
        _ => ["boolean"],
    };

    private List<string> InObject(JsonObject fields, JsonNode schema, string path)
    {
        var absent = Texts(schema["required"]).Where(name => !fields.ContainsKey(name));
        List<string> misfits = [.. absent.Select(name => $"{path} lacks {name}")];
        foreach (var (name, value) in fields)
        {
            if ((schema["properties"]?[name] ?? schema["additionalProperties"]) is JsonObject described)
                misfits.AddRange(Misfits(value, described, $"{path}.{name}"));
            else
                misfits.Add($"{path}.{name} is not described");
        }

        return misfits;
    }

    private IEnumerable<string> InList(JsonArray items, JsonNode schema, string path)
    {
        if (items.Count < (int?)schema["minItems"] || items.Count > (int?)schema["maxItems"])
            return [$"{path} has {items.Count} items"];
        if (schema["items"] is not { } itemSchema)
            return [$"the items of {path} are not described"];
        return items.SelectMany((item, index) => Misfits(item, itemSchema, $"{path}[{index}]"));
    }
}
