using System.Buffers;
using System.Text;

namespace DistributedMapf.Formats;

/// <summary>Decodes text that is not Unicode, or not all of it.</summary>
internal static class LegacyText
{
    /// <summary>
    /// Western words have at most a letter or two beyond ASCII in a row. A longer run suggests another script, and so
    /// another code page.
    /// </summary>
    private const int LongestWesternRun = 2;

    /// <summary>Keeps what is valid UTF-8, and takes every other byte as Windows-1252.</summary>
    /// <param name="bytes">The text.</param>
    /// <param name="hasUnknownCodePage">Whether it looks like some other code page.</param>
    public static byte[] ToUtf8(ReadOnlySpan<byte> bytes, out bool hasUnknownCodePage)
    {
        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
        var output = new ArrayBufferWriter<byte>(bytes.Length);
        hasUnknownCodePage = false;
        var runLength = 0;
        var runHasInvalidByte = false;
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            length = isValid ? length : 1;
            output.Write(isValid ? bytes[..length] : Encoding.UTF8.GetBytes(western.GetString(bytes[..1])));
            var endsRun = isValid && rune.IsAscii;
            runLength = endsRun ? 0 : runLength + length;
            runHasInvalidByte = !endsRun && (runHasInvalidByte || !isValid);
            hasUnknownCodePage |= runHasInvalidByte && runLength > LongestWesternRun;
            bytes = bytes[length..];
        }

        return output.WrittenSpan.ToArray();
    }
}
