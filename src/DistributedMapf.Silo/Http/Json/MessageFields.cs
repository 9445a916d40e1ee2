using System.Text.Json.Serialization.Metadata;

namespace DistributedMapf.Silo;

/// <summary>
/// Makes the warnings, errors and reasons in an answer name JSON fields, where a library has named options.
/// </summary>
internal static class MessageFields
{
    public static void Respell(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            if (property is { Name: "warnings" or "error" or "reason", Get: { } get })
                property.Get = owner => Respelt(get(owner));
        }
    }

    private static object? Respelt(object? value) => value switch
    {
        string message => Mention.ForHttp(message),
        IEnumerable<string> messages => messages.Select(Mention.ForHttp).ToArray(),
        _ => value,
    };
}
