using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

internal sealed class MapConverter : JsonConverter<Map>
{
    public override Map Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize<StoredMap>(ref reader, options)?.ToMap()
        ?? throw new JsonException("the map is missing");

    public override void Write(Utf8JsonWriter writer, Map value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, StoredMap.Of(value), options);
}
