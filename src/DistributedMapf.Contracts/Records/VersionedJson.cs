using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>
/// The form in which requests, results and job state travel and are stored: <c>{"version": 1, "value": ...}</c>, in
/// JSON with no .NET type names. Unknown properties are skipped and missing ones keep their defaults, so a property
/// can be added without a new version; renaming one needs it.
/// </summary>
internal static class VersionedJson
{
    private const int Version = 1;
    private const int LargestKeptBuffer = 1 << 20;

    /// <summary>A large fleet's ledger is encoded many times a second, so a thread keeps its buffer.</summary>
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? spareBuffer;

    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        MaxDepth = 16,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase),
            new ProblemConverter(),
            new PlanConverter(),
            new GraphConverter(),
            new MapConverter(),
            new DelaysConverter(),
            new DeliveryProblemConverter(),
            new SiteConverter(),
            new ScheduleConverter(),
        },
    };

    public static byte[] Encode(object value)
    {
        var buffer = spareBuffer ?? new();
        spareBuffer = null;
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("version"u8, Version);
            json.WritePropertyName("value"u8);
            JsonSerializer.Serialize(json, value, value.GetType(), Json);
            json.WriteEndObject();
        }

        var record = GC.AllocateUninitializedArray<byte>(buffer.WrittenCount);
        buffer.WrittenSpan.CopyTo(record);
        buffer.ResetWrittenCount();
        if (buffer.Capacity <= LargestKeptBuffer)
            spareBuffer = buffer;
        return record;
    }

    /// <inheritdoc cref="Decode"/>
    public static T Decode<T>(ReadOnlySpan<byte> record) => (T)Decode(record, typeof(T));

    /// <summary>
    /// The items of an array that this release can read. A later one may have listed others, with names that this one
    /// does not know.
    /// </summary>
    public static List<T> DecodeKnown<T>(ReadOnlySpan<byte> record)
    {
        List<T> known = [];
        foreach (var item in Decode<JsonElement[]>(record))
        {
            try
            {
                if (item.Deserialize<T>(Json) is { } value)
                    known.Add(value);
            }
            catch (JsonException)
            {
                // The item stays in the cluster's list, for clients of its own release.
            }
        }

        return known;
    }

    /// <exception cref="InputException">
    /// The record is damaged, breaks a limit, or comes from a later version.
    /// </exception>
    public static object Decode(ReadOnlySpan<byte> record, Type type)
    {
        try
        {
            var json = new Utf8JsonReader(record);
            if (!json.Read() || !MoveToValueOf(ref json, "version"u8) || json.TokenType != JsonTokenType.Number)
                throw new JsonException("it does not begin with a version");
            if (!json.TryGetInt32(out var version) || version != Version)
            {
                throw new InputException(
                    $"the record has version {version}, and this program reads version {Version}; "
                    + $"use the same release throughout the cluster");
            }

            var value = MoveToValueOf(ref json, "value"u8) ? JsonSerializer.Deserialize(ref json, type, Json) : null;
            return value ?? throw new JsonException("it has no value");
        }
        catch (JsonException exception)
        {
            throw new InputException($"the record is damaged: {exception.Message}");
        }
    }

    /// <summary>Moves to the value of the next property; false if that has another name, or there is none.</summary>
    private static bool MoveToValueOf(ref Utf8JsonReader json, ReadOnlySpan<byte> property)
    {
        if (!json.Read() || json.TokenType != JsonTokenType.PropertyName)
            return false;
        return json.ValueTextEquals(property) && json.Read();
    }
}
