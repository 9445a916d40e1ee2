using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>
/// Finds out why the serializer refused a body. Its exception gives the place of the fault as data, but the kind of
/// fault only in words. So the body is read again up to that place, beside the contract that the serializer used, in
/// search of an unknown kind, an unknown field or a missing one. If there is none, the fault is in a value.
/// </summary>
internal ref struct JsonDiagnosis
{
    private readonly JsonSerializerOptions options;
    private readonly string? faultPath;
    private readonly long faultOffset;
    private Utf8JsonReader reader;

    private JsonDiagnosis(ReadOnlySpan<byte> body, JsonSerializerOptions options, JsonException failure)
    {
        this.options = options;
        faultPath = failure.Path;
        faultOffset = OffsetOf(body, failure);
        reader = new(body);
    }

    /// <summary>The cause of a failure to deserialize, as an answer gives it.</summary>
    public static string Explain(ReadOnlySpan<byte> body, JsonTypeInfo contract, JsonException failure)
    {
        // At its limit on depth the reader throws the same error as for damage.
        if (IsTooDeep(body))
            return $"values are nested more than the limit of {Limits.Nesting} deep";

        // The serializer wraps the errors of its reader.
        if (failure.InnerException is JsonException)
            return $"the JSON is damaged or cut short at column {failure.BytePositionInLine + 1}";

        var diagnosis = new JsonDiagnosis(body, contract.Options, failure);
        return diagnosis.FindFault(contract.Type)
            ?? $"{failure.Path} has the wrong type, or a value that is not allowed";
    }

    private static bool IsTooDeep(ReadOnlySpan<byte> body)
    {
        var reader = new Utf8JsonReader(body, JsonCursor.Options);
        try
        {
            while (reader.Read())
            {
                if (JsonCursor.IsTooDeep(reader))
                    return true;
            }
        }
        catch (JsonException)
        {
            // The body is damaged before it is too deep.
        }

        return false;
    }

    /// <summary>How many bytes the serializer had read when it failed.</summary>
    private static long OffsetOf(ReadOnlySpan<byte> body, JsonException failure)
    {
        var lineStart = 0;
        for (var line = 0; line < failure.LineNumber; line++)
            lineStart += body[lineStart..].IndexOf((byte)'\n') + 1;
        return lineStart + (failure.BytePositionInLine ?? 0);
    }

    /// <summary>
    /// Looks through an object for its kind, as the serializer does before it reads any other field. Null if the
    /// serializer already failed there: the kind is given twice or is neither a text nor a whole number, or a field
    /// begins with <c>$</c>, which it reserves.
    /// </summary>
    /// <param name="scan">A copy of a reader that is at the object's start.</param>
    /// <param name="kindField">The name of the field that holds the kind.</param>
    private static object? FindKind(Utf8JsonReader scan, string kindField)
    {
        object? kind = null;
        while (scan.Read() && scan.TokenType == JsonTokenType.PropertyName)
        {
            var name = scan.GetString() ?? "";
            if (name.StartsWith('$'))
                return null;
            if (name != kindField)
            {
                scan.Skip();
                continue;
            }

            if (kind is not null)
                return null;
            scan.Read();
            if (scan.TokenType == JsonTokenType.String)
                kind = scan.GetString();
            else if (scan.TokenType == JsonTokenType.Number && scan.TryGetInt32(out var number))
                kind = number;
            else
                return null;
        }

        return kind;
    }

    private string? FindFault(Type type)
    {
        try
        {
            reader.Read();
            return InValue(type);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            // The text is damaged beyond the fault, or a name is not valid Unicode.
            return null;
        }
    }

    /// <summary>Moves to the next token; false if the serializer failed before it got there.</summary>
    private bool MoveNext() => reader.Read() && reader.TokenStartIndex < faultOffset;

    private string? InValue(Type type)
    {
        var contract = options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        if (reader.TokenType == JsonTokenType.StartObject && contract.Kind == JsonTypeInfoKind.Object)
        {
            return contract.PolymorphismOptions is { } kinds
                ? InObjectOfSomeKind(kinds)
                : InObject(contract, kindField: null);
        }

        var isList = reader.TokenType == JsonTokenType.StartArray && contract.Kind == JsonTypeInfoKind.Enumerable;
        if (isList && contract.ElementType is { } itemType)
            return InList(itemType);

        // This is a single value, a file with a reader of its own, or a value of the wrong type.
        reader.Skip();
        return null;
    }

    private string? InList(Type itemType)
    {
        while (MoveNext() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (InValue(itemType) is { } fault)
                return fault;
        }

        return null;
    }

    /// <summary>Only a job has kinds, so an unknown one breaks the rule for jobs.</summary>
    private string? InObjectOfSomeKind(JsonPolymorphismOptions kinds)
    {
        var kindField = kinds.TypeDiscriminatorPropertyName;
        if (FindKind(reader, kindField) is not { } kind)
            return null;
        foreach (var known in kinds.DerivedTypes)
        {
            if (kind.Equals(known.TypeDiscriminator))
                return InObject(options.GetTypeInfo(known.DerivedType), kindField);
        }

        return JobBody.KindRule;
    }

    private string? InObject(JsonTypeInfo contract, string? kindField)
    {
        var missing = contract.Properties.Where(property => property.IsRequired).ToList();
        while (MoveNext())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                var names = string.Join(", ", missing.Select(property => $"'{property.Name}'"));
                return missing.Count > 0 ? $"{faultPath} lacks {names}" : null;
            }

            var name = reader.GetString();
            var field = contract.Properties.FirstOrDefault(property => property.Name == name);
            if (field is null)
            {
                if (name != kindField && options.UnmappedMemberHandling == JsonUnmappedMemberHandling.Disallow)
                    return $"there is no field {faultPath}";
                reader.Skip();
                continue;
            }

            missing.Remove(field);
            reader.Read();
            if (InValue(field.PropertyType) is { } fault)
                return fault;
        }

        return null;
    }
}
