using System.Text;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>Reads a file of settings: one flat JSON object, which may have comments and trailing commas.</summary>
internal static class SettingsFile
{
    private static readonly JsonReaderOptions Syntax = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    /// <summary>
    /// The values in the file's order. A fault of the file is thrown after the values that precede it.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged, or names an unknown setting.</exception>
    public static IEnumerable<SettingValue> Read(string path)
    {
        List<SettingValue> values = [];
        var fault = ReadUntilFault(InputFile.Read(path), values);
        foreach (var value in values)
            yield return value;
        if (fault is not null)
            throw fault;
    }

    private static InputException? ReadUntilFault(InputFile file, List<SettingValue> values)
    {
        const string Damaged = "this is not valid JSON; look for a missing comma, quote or brace";
        try
        {
            var json = new Utf8JsonReader(file.Content.Span, Syntax);
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
                return file.Fault("the settings must be one JSON object", 1);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                if (ReadProperty(file, ref json) is { } value)
                    values.Add(value);
            }

            // This throws if anything follows the object.
            json.Read();
            return null;
        }
        catch (InputException fault)
        {
            return fault;
        }
        catch (JsonException exception)
        {
            return file.Fault(Damaged, (int?)exception.LineNumber + 1);
        }
        catch (InvalidOperationException)
        {
            // A string is not valid Unicode.
            return file.Fault(Damaged);
        }
    }

    /// <summary>Null for a JSON null, which leaves the setting as it is.</summary>
    private static SettingValue? ReadProperty(InputFile file, ref Utf8JsonReader json)
    {
        var name = json.GetString() ?? "";
        var line = file.Content.Span[..(int)json.TokenStartIndex].Count((byte)'\n') + 1;
        if (Setting.Find(name) is not { } setting)
        {
            var known = string.Join(", ", Setting.All.Select(other => other.Name).Order());
            throw file.Fault($"there is no setting {InputFile.Quote(name)}; the settings are {known}", line);
        }

        json.Read();
        if (json.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
            throw file.Fault($"{name} must be one value", line);
        if (json.TokenType == JsonTokenType.Null)
            return null;
        var text = json.TokenType == JsonTokenType.String
            ? json.GetString() ?? ""
            : Encoding.UTF8.GetString(json.ValueSpan);
        if (setting.IsPath)
            text = Path.Combine(Path.GetDirectoryName(file.Name) ?? "", text);
        return new(name, text, file.Name, line);
    }
}
