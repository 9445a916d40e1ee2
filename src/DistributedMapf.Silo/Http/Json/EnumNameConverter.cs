using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Silo;

/// <summary>
/// Reads one name of an enum. The library's converter also takes a list of names, and combines their numbers into a
/// third.
/// </summary>
internal sealed class EnumNameConverter : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

    public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter?)Activator.CreateInstance(typeof(Converter<>).MakeGenericType(typeToConvert));

    private sealed class Converter<T> : JsonConverter<T>
        where T : struct, Enum
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var name = reader.TokenType == JsonTokenType.String ? reader.GetString()?.Trim() : null;
            var known = Array.Find(
                Enum.GetNames<T>(),
                candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase));
            return Enum.Parse<T>(known ?? throw new JsonException());
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(JsonNamingPolicy.CamelCase.ConvertName(value.ToString()));
    }
}
