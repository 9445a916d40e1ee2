using System.Buffers;
using System.Text;

namespace DistributedMapf.Formats;

/// <summary>Decodes text that is not Unicode, or not all of it.</summary>
internal static class LegacyText
{
    /// <summary>Western words have a letter or two beyond ASCII together; other scripts have nothing else.</summary>
    private const int LongestWesternRun = 2;

    /// <summary>Keeps what is valid UTF-8, and takes every other byte as Windows-1252.</summary>
    /// <param name="bytes">The text.</param>
    /// <param name="isForeign">Whether it looks like some other code page.</param>
    public static byte[] ToUtf8(ReadOnlySpan<byte> bytes, out bool isForeign)
    {
        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
        var output = new ArrayBufferWriter<byte>(bytes.Length);
        isForeign = false;
        for (var (run, hasStray) = (0, false); !bytes.IsEmpty;)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            length = isValid ? length : 1;
            output.Write(isValid ? bytes[..length] : Encoding.UTF8.GetBytes(western.GetString(bytes[..1])));
            (run, hasStray) = isValid && rune.IsAscii ? (0, false) : (run + length, hasStray || !isValid);
            isForeign |= hasStray && run > LongestWesternRun;
            bytes = bytes[length..];
        }

        return output.WrittenSpan.ToArray();
    }
}
