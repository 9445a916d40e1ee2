using System.Text.Json;

namespace DistributedMapf.Contracts;

/// <summary>
/// Carries the warnings about a job's input beside its encoded request: <c>{"version": 1, "value": ..., "warnings":
/// [...]}</c>. They are no part of the input, so they count for no fingerprint, and a silo that does not know them
/// skips them.
/// </summary>
internal static class RequestWarnings
{
    private const int MostWarnings = 3 * Limits.Warnings;
    private const int LongestWarning = 1000;

    private static ReadOnlySpan<byte> PropertyStart => ",\"warnings\":"u8;

    /// <summary>Puts the warnings in before the request's closing brace.</summary>
    public static byte[] Attach(byte[] request, IReadOnlyList<string> warnings)
    {
        if (warnings.Count == 0)
            return request;
        var list = JsonSerializer.SerializeToUtf8Bytes(warnings);
        return [.. request.AsSpan(..^1), .. PropertyStart, .. list, (byte)'}'];
    }

    /// <summary>Gives the request as it was before <see cref="Attach"/>.</summary>
    public static byte[] Detach(byte[] request, out IReadOnlyList<string> warnings)
    {
        warnings = [];

        // A request without warnings ends with two braces.
        if (!request.AsSpan().EndsWith("]}"u8))
            return request;

        // The text of a warning cannot hold a later match, since its quotation marks are escaped.
        var start = request.AsSpan().LastIndexOf(PropertyStart);
        if (start < 0)
            return request;
        try
        {
            var list = request.AsSpan((start + PropertyStart.Length)..^1);
            var texts = JsonSerializer.Deserialize<string?[]>(list) ?? [];
            warnings = [.. texts.OfType<string>().Take(MostWarnings).Select(Shorten)];
            return [.. request.AsSpan(0, start), (byte)'}'];
        }
        catch (JsonException)
        {
            // The request's own reader says what is wrong with it.
            return request;
        }
    }

    private static string Shorten(string warning) => warning[..Math.Min(warning.Length, LongestWarning)];
}
