using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>
/// Fills <see cref="SiloSettings"/> from a file, then the environment, then flags; the later wins. The setting
/// <c>redisPassword</c> is <c>DMAPF_REDIS_PASSWORD</c> in the environment. It remembers where each value came from, so that
/// a fault can be reported there. No message repeats a text value, which might be a secret.
/// </summary>
internal sealed class SettingsReader
{
    private readonly Dictionary<string, (object Owner, PropertyInfo Property)> known = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, (string Where, int? Line)> sources = new(StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">The file is wrong, or a value has the wrong type.</exception>
    public SettingsReader(string? file, Func<string, string?> environment)
    {
        foreach (var owner in (object[])[Settings, Settings.Connection])
        {
            foreach (var property in owner.GetType().GetProperties().Where(property => property.CanWrite))
                known[JsonNamingPolicy.CamelCase.ConvertName(property.Name) + (property.PropertyType == typeof(TimeSpan) ? "Seconds" : "")] = (owner, property);
        }

        if (file is not null)
            ReadFile(InputFile.Read(file));
        foreach (var name in known.Keys)
        {
            if (environment(VariableOf(name)) is { Length: > 0 } value)
                Set(name, value, VariableOf(name));
        }
    }

    public SiloSettings Settings { get; } = new();

    public IEnumerable<string> Names => known.Keys;

    public static string VariableOf(string name) => $"DMAPF_{JsonNamingPolicy.SnakeCaseUpper.ConvertName(name)}";

    /// <summary>Sets one value, as from a flag.</summary>
    public void Set(string name, string value, string where, int? line = null)
    {
        sources[name] = (where, line);
        var (owner, property) = known[name];
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        try
        {
            // The converters would read a comma as a mark of thousands, or as joining two names into a third.
            if (type != typeof(string) && value.Contains(',', StringComparison.Ordinal))
                throw new FormatException();
            var parsed = type == typeof(TimeSpan) ? TimeSpan.FromSeconds(double.Parse(value, CultureInfo.InvariantCulture)) : TypeDescriptor.GetConverter(type).ConvertFromInvariantString(value);
            property.SetValue(owner, parsed is Enum choice && !Enum.IsDefined(type, choice) ? throw new FormatException() : parsed);
        }
        catch (Exception exception) when (exception is FormatException or ArgumentException or OverflowException)
        {
            throw Fault(name, $"must be {Describe(type)}");
        }
    }

    /// <summary>A fault of one setting, at the place where it was set.</summary>
    public InputException Fault(string name, string cause)
    {
        var (where, line) = sources.GetValueOrDefault(name);
        return new($"{JsonNamingPolicy.CamelCase.ConvertName(name)} {cause}", where, line);
    }

    private static string Describe(Type type) =>
        type.IsEnum ? $"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}"
        : type == typeof(bool) ? "true or false"
        : type == typeof(int) || type == typeof(long) ? "a whole number"
        : "a number";

    private static bool NamesAFile(string name) => name.Contains("certificate", StringComparison.OrdinalIgnoreCase) || name.EndsWith("authority", StringComparison.OrdinalIgnoreCase);

    private void ReadFile(InputFile file)
    {
        var content = file.Content.Span;
        var json = new Utf8JsonReader(content, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        try
        {
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
                throw file.Fault("the settings must be one JSON object", 1);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                var (name, line) = (json.GetString() ?? "", content[..(int)json.TokenStartIndex].Count((byte)'\n') + 1);
                if (!known.ContainsKey(name))
                    throw file.Fault($"there is no setting {InputFile.Quote(name)}; the settings are {string.Join(", ", known.Keys.Order())}", line);
                if (json.Read() && json.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                    throw file.Fault($"{name} must be one value", line);
                if (json.TokenType == JsonTokenType.Null)
                    continue;
                var value = json.TokenType == JsonTokenType.String ? json.GetString() ?? "" : System.Text.Encoding.UTF8.GetString(json.ValueSpan);
                Set(name, NamesAFile(name) ? Path.Combine(Path.GetDirectoryName(file.Name) ?? "", value) : value, file.Name, line);
            }

            json.Read();
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw file.Fault("this is not valid JSON; look for a missing comma, quote or brace", (int?)(exception as JsonException)?.LineNumber + 1);
        }
    }
}
