using System.Buffers;
using System.Security.Cryptography;
using System.Text;

namespace DistributedMapf.Contracts;

/// <summary>A job's id follows from its key, so that submitting twice reaches one coordinator.</summary>
internal static class JobId
{
    public const string Rule = "an id is 20 hexadecimal digits";

    private const int Length = 20;
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789abcdef");

    /// <summary>The id for a key, or a fresh one for none.</summary>
    public static string Of(string? key)
    {
        if (key is null)
            return RandomNumberGenerator.GetHexString(Length, lowercase: true);
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(key));
        return Convert.ToHexStringLower(hash)[..Length];
    }

    public static bool IsWellFormed(string id) => id.Length == Length && !id.AsSpan().ContainsAnyExcept(Digits);
}
