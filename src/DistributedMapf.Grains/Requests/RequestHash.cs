using System.Security.Cryptography;
using System.Text.Json;

namespace DistributedMapf.Grains;

/// <summary>Hashes of encoded requests, which tell a repeated request from a reused key.</summary>
internal static class RequestHash
{
    public static string OfBytes(byte[] request) => Convert.ToHexStringLower(SHA256.HashData(request));

    /// <summary>
    /// Leaves out the file names and line numbers that go along for messages, so the same input in another layout has
    /// the same hash.
    /// </summary>
    public static string OfInput(byte[] request)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var json = new Utf8JsonReader(request);
        var hashedUpTo = 0;
        try
        {
            while (json.Read())
            {
                if (json.TokenType != JsonTokenType.PropertyName || !json.ValueTextEquals("origin"u8))
                    continue;
                hash.AppendData(request.AsSpan(hashedUpTo..(int)json.BytesConsumed));
                json.Skip();
                hashedUpTo = (int)json.BytesConsumed;
            }
        }
        catch (JsonException)
        {
            // What is not JSON has no origins to leave out.
        }

        hash.AppendData(request.AsSpan(hashedUpTo));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
