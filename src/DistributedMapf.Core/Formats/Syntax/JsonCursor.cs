using System.Text;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>
/// Streams a JSON file and turns every fault into an <see cref="InputException"/> with its line.
/// The cursor rests on a value: the methods that return one read it there, and
/// <see cref="NextProperty"/> and <see cref="NextItem"/> move on to the next.
/// </summary>
internal ref struct JsonCursor
{
    private readonly InputFile file;
    private Utf8JsonReader reader;
    private int countedBytes;
    private int countedLines;

    public JsonCursor(InputFile file)
    {
        this.file = file;
        ReadingCost.Take(file.Content.Length, ReadingCost.JsonByte);
        reader = new(file.Content.Span, new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        Advance();
    }

    public readonly JsonTokenType Token => reader.TokenType;

    public int Line()
    {
        var end = (int)reader.TokenStartIndex;
        countedLines += file.Content.Span[countedBytes..end].Count((byte)'\n');
        countedBytes = end;
        return countedLines + 1;
    }

    public InputException Fault(string cause) => file.Fault(cause, Line());

    public void ExpectObject(string what) => Expect(JsonTokenType.StartObject, what, "an object");

    public void ExpectArray(string what) => Expect(JsonTokenType.StartArray, what, "an array");

    /// <summary>Moves to the value of the object's next property; false at its end. The name is given in camel case.</summary>
    public bool NextProperty(out string name)
    {
        Advance();
        name = "";
        if (Token == JsonTokenType.EndObject)
            return false;
        name = JsonNamingPolicy.CamelCase.ConvertName(Text());
        Advance();
        return true;
    }

    /// <summary>Moves to the array's next item; false at its end.</summary>
    public bool NextItem()
    {
        Advance();
        return Token != JsonTokenType.EndArray;
    }

    public void Skip()
    {
        var depth = reader.CurrentDepth;
        if (Token is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            return;
        do
            Advance();
        while (reader.CurrentDepth > depth);
    }

    /// <summary>Refuses anything after the outermost value.</summary>
    public void ExpectEnd() => Advance();

    /// <summary>Also takes 3.0, as programs that hold all numbers as doubles write it.</summary>
    public int Int(string what) => Token == JsonTokenType.Number && (reader.TryGetInt32(out var value) || (reader.TryGetDouble(out var number) && (value = (int)number) == number))
        ? value
        : throw Mismatch(what, "a whole number");

    public double Number(string what) => Token == JsonTokenType.Number && reader.TryGetDouble(out var value) && double.IsFinite(value) ? value : throw Mismatch(what, "a number");

    public bool Bool(string what) => Token is JsonTokenType.True or JsonTokenType.False ? reader.GetBoolean() : throw Mismatch(what, "true or false");

    public string String(string what) => Token == JsonTokenType.String ? Text() : throw Mismatch(what, "a string");

    /// <summary>A string, or a number taken as its digits.</summary>
    public string Name(string what) => Token == JsonTokenType.Number ? Encoding.UTF8.GetString(reader.ValueSpan) : String(what);

    public Place Place()
    {
        const string Shape = "a place must be [x, y] or a vertex name";
        if (Token == JsonTokenType.String)
            return new(Text());
        if (Token != JsonTokenType.StartArray || !NextItem())
            throw Fault(Shape);
        var x = Int("x");
        var y = NextItem() ? Int("y") : throw Fault(Shape);
        return NextItem() ? throw Fault(Shape) : new(x, y);
    }

    /// <summary>Checks the value of a <c>format</c> property.</summary>
    public void ExpectFormat(string format)
    {
        var found = String("format");
        if (!found.Equals(format, StringComparison.OrdinalIgnoreCase))
            throw Fault($"this is a {InputFile.Quote(found)} file, but a '{format}' file is needed here");
    }

    /// <summary>Checks the value of a <c>version</c> property.</summary>
    public void ExpectVersion(int newest)
    {
        var version = Int("version");
        if (version < 1 || version > newest)
            throw Fault($"the file has version {version}, but this release reads up to version {newest}; upgrade dmapf");
    }

    private void Expect(JsonTokenType token, string what, string shape)
    {
        if (Token != token)
            throw Mismatch(what, shape);
    }

    private InputException Mismatch(string what, string shape) => Fault($"{what} must be {shape}, not {(Token == JsonTokenType.String ? "the text " : "")}{InputFile.Quote(Encoding.UTF8.GetString(reader.ValueSpan))}");

    private string Text()
    {
        try
        {
            return reader.GetString() is var text && file.IsDoubtful(text) ? throw Fault(InputFile.UnknownCodePage) : text ?? "";
        }
        catch (InvalidOperationException)
        {
            throw Fault("this string is not valid Unicode");
        }
    }

    private void Advance()
    {
        try
        {
            reader.Read();
        }
        catch (JsonException exception)
        {
            throw file.Fault($"the JSON is damaged or cut short at column {exception.BytePositionInLine + 1}", (int?)exception.LineNumber + 1);
        }
    }
}
