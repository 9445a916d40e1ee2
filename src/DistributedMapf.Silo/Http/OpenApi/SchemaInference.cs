using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;

namespace DistributedMapf.Silo;

/// <summary>
/// Derives a JSON schema from sample values. An object has every key that any sample has. A number is an integer unless
/// a sample has a fraction. A list that is itself an item of a list is a tuple, such as a cell or an edge, and has the
/// length of its samples. A string is a keyword unless a sample begins with <see cref="AnyText"/>.
/// </summary>
/// <param name="enums">Keywords that are all members of one of these enums stand for any of its members.</param>
internal sealed class SchemaInference(Type[] enums)
{
    public const string AnyText = "any text";

    /// <summary>The schema that the items of all these lists fit.</summary>
    public OpenApiSchema OfItems(IEnumerable<JsonElement> lists) =>
        OfValues(lists.SelectMany(list => list.EnumerateArray()), areItems: true);

    private static JsonValueKind KindOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.False ? JsonValueKind.True : value.ValueKind;

    private static OpenApiSchema OfNumbers(List<JsonElement> numbers)
    {
        var areWhole = numbers.TrueForAll(number => double.IsInteger(number.GetDouble()));
        return new() { Type = areWhole ? JsonSchemaType.Integer : JsonSchemaType.Number };
    }

    private static List<string> KeywordsOf(Type enumType) =>
        [.. Enum.GetValues(enumType).Cast<Enum>().Select(member => member.Word())];

    private OpenApiSchema OfValues(IEnumerable<JsonElement> values, bool areItems)
    {
        var alternatives = values.GroupBy(KindOf).Select(alike => OfKind(alike.Key, [.. alike], areItems)).ToList();
        return alternatives is [var only] ? only : new() { AnyOf = [.. alternatives] };
    }

    private OpenApiSchema OfKind(JsonValueKind kind, List<JsonElement> values, bool areItems) => kind switch
    {
        JsonValueKind.Object => OfObjects(values),
        JsonValueKind.Array => OfLists(values, areTuples: areItems),
        JsonValueKind.String => OfStrings(values),
        JsonValueKind.Number => OfNumbers(values),
        JsonValueKind.True => new() { Type = JsonSchemaType.Boolean },
        _ => new() { Type = JsonSchemaType.Null },
    };

    private OpenApiSchema OfObjects(List<JsonElement> objects)
    {
        var valuesByKey = objects
            .SelectMany(sample => sample.EnumerateObject())
            .GroupBy(field => field.Name, field => field.Value);
        Dictionary<string, IOpenApiSchema> properties = [];
        foreach (var values in valuesByKey)
            properties[values.Key] = OfValues(values, areItems: false);
        return new() { Type = JsonSchemaType.Object, Properties = properties };
    }

    private OpenApiSchema OfLists(List<JsonElement> lists, bool areTuples)
    {
        var schema = new OpenApiSchema { Type = JsonSchemaType.Array, Items = OfItems(lists) };
        if (areTuples)
        {
            schema.MinItems = lists.Min(list => list.GetArrayLength());
            schema.MaxItems = lists.Max(list => list.GetArrayLength());
        }

        return schema;
    }

    private OpenApiSchema OfStrings(List<JsonElement> strings)
    {
        var texts = strings.Select(text => text.ToString()).Distinct().ToList();
        if (texts.Exists(text => text.StartsWith(AnyText, StringComparison.Ordinal)))
            return new() { Type = JsonSchemaType.String };
        var keywords = enums.Select(KeywordsOf).FirstOrDefault(members => texts.TrueForAll(members.Contains)) ?? texts;
        return new() { Type = JsonSchemaType.String, Enum = [.. keywords.Select(keyword => (JsonNode)keyword)] };
    }
}
