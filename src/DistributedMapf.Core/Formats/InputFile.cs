using System.Text;
using System.Text.Unicode;

namespace DistributedMapf.Formats;

/// <summary>
/// The one place where input is read and decoded. Whatever the file's encoding, readers see UTF-8 with no byte-order
/// mark; a workbook's sheet is a table with tabs.
/// </summary>
internal sealed class InputFile
{
    public const string UnknownCodePage =
        "this name is not in Unicode, and the file does not say which code page it is in; save it as UTF-8";

    private const byte CtrlZ = 0x1A;

    private readonly bool hasUnknownCodePage;
    private readonly List<Sheet> sheets = [];
    private DetectedFormat? detected;

    /// <param name="name">What messages call it.</param>
    /// <param name="bytes">Its content.</param>
    public InputFile(string name, byte[] bytes)
    {
        Name = name;
        Warnings = new(name);
        if (ForeignFormats.OfBinary(bytes) is { } binary)
            throw Fault($"this is not a text file that is read: it looks like {binary}");
        ReadOnlyMemory<byte> content;
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            sheets = Workbook.Read(name, bytes);
            content = sheets.FirstOrDefault()?.Text;
        }
        else
        {
            content = ToUtf8(bytes, out hasUnknownCodePage);
        }

        // Some programs add a second byte-order mark, and old ones end a file with Ctrl-Z.
        if (content.Span.StartsWith("\uFEFF"u8))
            content = content["\uFEFF"u8.Length..];
        Content = content.TrimEnd(CtrlZ);
        if (Content.Span.Contains((byte)0))
            throw Fault("this is not a text file");
        if (Start.IsEmpty)
            throw Fault("the file is empty");
    }

    private InputFile(InputFile workbook, Sheet sheet)
    {
        Name = workbook.Name;
        Warnings = workbook.Warnings;
        Content = sheet.Text;
    }

    public string Name { get; }

    public FileWarnings Warnings { get; }

    /// <summary>The file's format, as far as its first lines tell.</summary>
    public DetectedFormat Detected => detected ??= FileKinds.Find(this);

    public ReadOnlyMemory<byte> Content { get; }

    /// <summary>The content from its first character that is not white space.</summary>
    public ReadOnlySpan<byte> Start => Content.Span.TrimStart(" \t\r\n"u8);

    public static InputFile Read(string path, long mostBytes = Limits.FileBytes)
    {
        try
        {
            using var stream = File.OpenRead(path);
            using var bytes = new MemoryStream(stream.CanSeek ? (int)Checked(stream.Length) : 0);

            // Pipes and devices state no length, so the limit is also kept while reading.
            var buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and var count)
            {
                ReadingCost.Take(count, bytesEach: 1);
                bytes.Write(buffer, 0, count);
                Checked(bytes.Length);
            }

            return new(path, bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray());
        }
        catch (Exception exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException
                or PathTooLongException)
        {
            throw new InputException("no such file", path);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(
                Directory.Exists(path) ? "this is a folder, not a file" : "no permission to read this file",
                path);
        }

        long Checked(long length) =>
            length <= mostBytes
                ? length
                : throw new InputException($"the file is larger than the limit of {mostBytes >> 20} MiB", path);
    }

    /// <summary>A user's text, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        var shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{CsvText.OneLine(shown)}'";
    }

    /// <summary>
    /// Of a workbook, the first sheet that suits, or else the first; the others get a warning. Any other file is
    /// itself.
    /// </summary>
    public InputFile SheetWhere(Func<InputFile, bool> suits)
    {
        if (sheets.Count == 0)
            return this;
        var chosen = sheets.Find(sheet => suits(new(this, sheet))) ?? sheets[0];
        if (chosen.Fault is not null)
            throw chosen.Fault;
        foreach (var other in sheets.Where(sheet => sheet != chosen))
            Warnings.Add($"the sheet {Quote(other.Name)} was skipped; {Quote(chosen.Name)} was read");
        if (chosen.FirstHiddenRow is { } row)
            Warnings.Add("rows that are hidden or filtered out were read too", row);
        return new(this, chosen);
    }

    /// <summary>The text with a line feed alone at the end of each line.</summary>
    public string Text()
    {
        ReadingCost.Take(Content.Length, ReadingCost.TextByte);
        return Encoding.UTF8.GetString(Content.Span).ReplaceLineEndings("\n");
    }

    /// <summary>The lines that are not blank, trimmed, with their numbers from 1.</summary>
    public List<TextLine> Lines()
    {
        ReadingCost.Take(Content.Length, ReadingCost.TextByte);
        ReadingCost.Take(Content.Span.Count((byte)'\n'), ReadingCost.TextLine);
        List<TextLine> lines = [];
        var number = 0;
        foreach (var line in Encoding.UTF8.GetString(Content.Span).AsSpan().EnumerateLines())
        {
            number++;
            if (!line.IsWhiteSpace())
                lines.Add(new(number, line.Trim().ToString()));
        }

        return lines;
    }

    public InputException Fault(string cause, int? line = null) => new(cause, Name, line);

    /// <summary>
    /// Whether a name from this file may have been decoded wrongly. In titles and comments that does no harm.
    /// </summary>
    public bool MayBeMisdecoded(string? name) => hasUnknownCodePage && !Ascii.IsValid(name);

    public void CheckSize(long mostBytes, string format)
    {
        if (Content.Length > mostBytes)
            throw Fault($"the file is larger than the limit of {mostBytes >> 20} MiB for {format}");
    }

    /// <summary>
    /// A byte-order mark tells the encoding. Without one, a zero among the first two bytes shows UTF-16.
    /// </summary>
    private static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, out bool hasUnknownCodePage)
    {
        hasUnknownCodePage = false;
        return bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => From(Encoding.UTF32, markLength: 4),
            [0, 0, 0xFE, 0xFF, ..] => From(new UTF32Encoding(bigEndian: true, byteOrderMark: false), markLength: 4),
            [0xEF, 0xBB, 0xBF, ..] => bytes.AsMemory(3),
            [0xFF, 0xFE, ..] => From(Encoding.Unicode, markLength: 2),
            [0xFE, 0xFF, ..] => From(Encoding.BigEndianUnicode, markLength: 2),
            [not 0, 0, ..] => From(Encoding.Unicode, markLength: 0),
            [0, not 0, ..] => From(Encoding.BigEndianUnicode, markLength: 0),
            _ => Utf8.IsValid(bytes) ? bytes : LegacyText.ToUtf8(bytes, out hasUnknownCodePage),
        };

        byte[] From(Encoding encoding, int markLength) =>
            Encoding.Convert(encoding, Encoding.UTF8, bytes, markLength, bytes.Length - markLength);
    }
}
