using System.Text;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>
/// Streams a JSON file and turns every fault into an <see cref="InputException"/> with its line.
/// The cursor rests on a value: the methods that return one read it there, and
/// <see cref="NextProperty"/> and <see cref="NextItem"/> move on to the next. Readers see only the properties
/// of their schema, and the cursor refuses or warns of the rest.
/// </summary>
internal ref struct JsonCursor
{
    private const int LongestKey = 64;

    private readonly InputFile file;
    private readonly Schema schema;

    // The checker of each open object, by its depth.
    private readonly KeyChecker[] checkers = new KeyChecker[Limits.Nesting];
    private Utf8JsonReader reader;
    private int countedBytes;
    private int countedLines;

    private JsonCursor(InputFile file, Schema schema)
    {
        this.file = file;
        this.schema = schema;
        ReadingCost.Take(file.Content.Length, ReadingCost.JsonByte);
        reader = new(file.Content.Span, Options);
        Advance();
    }

    /// <summary>
    /// The reader may go one level deeper than our limit, so that we find the excess first. Its own error for that has
    /// the same type as one for damaged JSON.
    /// </summary>
    public static JsonReaderOptions Options => new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.Nesting + 1,
    };

    public readonly JsonTokenType Token => reader.TokenType;

    /// <summary>The current token as it stands in the file, with its escapes.</summary>
    private readonly string RawText => Encoding.UTF8.GetString(reader.ValueSpan);

    /// <summary>A cursor for one of our own files, unless the file is plainly something else.</summary>
    /// <param name="file">The file.</param>
    /// <param name="schema">Its keys.</param>
    /// <param name="format">What it must be, such as dmapf-site.</param>
    /// <param name="remedy">How to get such a file.</param>
    public static JsonCursor Open(InputFile file, Schema schema, string format, string? remedy)
    {
        // With its keys sorted, a file has its format after the agents, and a wrong one is refused before they are
        // read.
        if (file.Detected.Format is { } found && found != format)
            throw file.Fault(OtherFormat(found, format), file.Detected.Line);
        var beginsAsJson = file.Start[0] is (byte)'{' or (byte)'[' or (byte)'/';
        if (!beginsAsJson || ForeignFormats.OfText(file) is not null)
            throw WrongFile.Fault(file, WrongFile.NameOf(format), remedy);
        return new(file, schema);
    }

    public static bool IsTooDeep(in Utf8JsonReader reader) =>
        reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
        && reader.CurrentDepth >= Limits.Nesting;

    /// <summary>
    /// The line of the current token. Lines are counted on from the last call, so all calls take one pass.
    /// </summary>
    public int Line()
    {
        var end = (int)reader.TokenStartIndex;
        countedLines += file.Content.Span[countedBytes..end].Count((byte)'\n');
        countedBytes = end;
        return countedLines + 1;
    }

    public InputException Fault(string cause) => file.Fault(cause, Line());

    public void ExpectObject(Section section)
    {
        Expect(JsonTokenType.StartObject, section.Name, "an object");
        checkers[reader.CurrentDepth] = new(file, schema, section);
    }

    public void ExpectArray(string what) => Expect(JsonTokenType.StartArray, what, "an array");

    /// <summary>
    /// Moves to the value of the object's next known property, and gives its name as the schema spells it; false at its
    /// end.
    /// </summary>
    public bool NextProperty(out string name)
    {
        while (Advance() == JsonTokenType.PropertyName)
        {
            ref var checker = ref checkers[reader.CurrentDepth - 1];
            var index = IndexIn(checker.Section);
            if (index < 0)
            {
                checker.AddUnknown(SkipUnknownProperty());
                continue;
            }

            name = checker.Section.Keys[index].Name;
            if (!checker.TryAddKnown(index))
                throw Fault($"{name} is given twice in {checker.Section.Name}; keep one");
            Advance();
            return true;
        }

        checkers[reader.CurrentDepth].Close();
        name = "";
        return false;
    }

    /// <summary>
    /// As <see cref="NextProperty"/>, in the outermost object of one of our own files. It checks the file's
    /// <c>format</c> and <c>version</c> itself, and moves past them.
    /// </summary>
    public bool NextFileProperty(string format, int newestVersion, out string name)
    {
        while (NextProperty(out name))
        {
            if (name == "format")
                ExpectFormat(format);
            else if (name == "version")
                ExpectVersion(newestVersion);
            else
                return true;
        }

        return false;
    }

    /// <summary>Moves to the array's next item; false at its end.</summary>
    public bool NextItem() => Advance() != JsonTokenType.EndArray;

    /// <summary>Warns of a known property that has no meaning where it stands.</summary>
    public void WarnOfSkipped(string property, string where) => file.Warnings.Skip(property, where, Line());

    /// <summary>Refuses anything after the outermost value.</summary>
    public void ExpectEnd() => Advance();

    /// <summary>Also takes 3.0, as programs that hold all numbers as doubles write it.</summary>
    public int Int(string what)
    {
        if (Token == JsonTokenType.Number)
        {
            if (reader.TryGetInt32(out var value))
                return value;
            if (reader.TryGetDouble(out var number) && number == (int)number)
                return (int)number;
        }

        throw Mismatch(what, Words.WholeNumberFor(RawText));
    }

    public double Number(string what)
    {
        if (Token == JsonTokenType.Number && reader.TryGetDouble(out var value) && double.IsFinite(value))
            return value;
        throw Mismatch(what, "a number");
    }

    public bool Bool(string what) =>
        Token is JsonTokenType.True or JsonTokenType.False
            ? reader.GetBoolean()
            : throw Mismatch(what, "true or false");

    public string String(string what) => Token == JsonTokenType.String ? Text() : throw Mismatch(what, "a string");

    /// <summary>A string, or a number taken as its digits.</summary>
    public string Name(string what) => Token == JsonTokenType.Number ? RawText : String(what);

    public Place Place()
    {
        const string Shape = "a place must be [x, y] or a vertex name";
        if (Token == JsonTokenType.String)
            return new(Text());
        if (Token != JsonTokenType.StartArray || !NextItem())
            throw Fault(Shape);
        var x = Int("x");
        var y = NextItem() ? Int("y") : throw Fault(Shape);
        if (NextItem())
            throw Fault($"{Shape}; this one has a third coordinate, {UnsupportedFeature.OnOneFloor}");
        return new(x, y);
    }

    private static string OtherFormat(string found, string needed) =>
        $"this is a {InputFile.Quote(found)} file, but a '{needed}' file is needed here";

    /// <summary>Checks the value of a <c>format</c> property.</summary>
    private void ExpectFormat(string format)
    {
        var found = String("format");
        if (!found.Equals(format, StringComparison.OrdinalIgnoreCase))
            throw Fault(OtherFormat(found, format));
    }

    /// <summary>Checks the value of a <c>version</c> property.</summary>
    private void ExpectVersion(int newest)
    {
        var version = Int("version");
        if (version < 1 || version > newest)
        {
            throw Fault(
                $"the file has version {version}, but this release reads up to version {newest}; upgrade dmapf");
        }
    }

    /// <summary>The index of the property's name among the section's keys, or -1.</summary>
    private readonly int IndexIn(Section section)
    {
        Span<char> name = stackalloc char[LongestKey];
        if (reader.ValueIsEscaped)
            return section.IndexOf(KeyText());
        return Encoding.UTF8.TryGetChars(reader.ValueSpan, name, out var length) ? section.IndexOf(name[..length]) : -1;
    }

    private readonly string KeyText()
    {
        try
        {
            return reader.GetString() ?? "";
        }
        catch (InvalidOperationException)
        {
            return RawText;
        }
    }

    /// <summary>Moves from an unknown property's name to the end of its value.</summary>
    private UnknownKey SkipUnknownProperty()
    {
        var name = KeyText();
        var line = Line();
        Advance();
        if (Token is JsonTokenType.StartObject or JsonTokenType.StartArray)
            return new(name, line, Text: null, IsBlank: !SkipCollection());
        return UnknownKey.OfText(name, line, Token == JsonTokenType.Null ? "" : RawText);
    }

    /// <summary>Moves to the end of a skipped object or array, and says whether there was anything in it.</summary>
    private bool SkipCollection()
    {
        var hasItems = false;
        while (Advance() is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            hasItems = true;
            if (Token == JsonTokenType.PropertyName)
                schema.RefuseUnsupported(file, SkipUnknownProperty(), isNested: true);
            else if (Token is JsonTokenType.StartObject or JsonTokenType.StartArray)
                SkipCollection();
        }

        return hasItems;
    }

    private void Expect(JsonTokenType token, string what, string shape)
    {
        if (Token != token)
            throw Mismatch(what, shape);
    }

    private InputException Mismatch(string what, string shape)
    {
        var kind = Token == JsonTokenType.String ? "the text " : "";
        return Fault($"{what} must be {shape}, not {kind}{InputFile.Quote(RawText)}");
    }

    private string Text()
    {
        try
        {
            var text = reader.GetString() ?? "";
            return file.MayBeMisdecoded(text) ? throw Fault(InputFile.UnknownCodePage) : text;
        }
        catch (InvalidOperationException)
        {
            throw Fault("this string is not valid Unicode");
        }
    }

    /// <summary>Moves to the next token, and gives its type.</summary>
    private JsonTokenType Advance()
    {
        try
        {
            reader.Read();
        }
        catch (JsonException exception)
        {
            throw file.Fault(
                $"the JSON is damaged or cut short at column {exception.BytePositionInLine + 1}",
                (int?)exception.LineNumber + 1);
        }

        if (IsTooDeep(reader))
            throw Fault($"values are nested more than the limit of {Limits.Nesting} deep");
        return Token;
    }
}
