namespace DistributedMapf.Formats;

/// <summary>A key that its section of a file does not have.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Line">Its line.</param>
/// <param name="Text">Its value; null for a list or a mapping.</param>
/// <param name="IsBlank">Whether the value is null or empty.</param>
internal sealed record UnknownKey(string Name, int Line, string? Text, bool IsBlank)
{
    public string Plain => field ??= Spelling.Plain(Name);

    /// <summary>Whether it holds a list or a mapping with something in it.</summary>
    public bool HasItems => Text is null && !IsBlank;

    /// <summary>Whether it says yes, or lists something.</summary>
    public bool IsSet => HasItems || Words.AsBool(Text) == true;

    public static UnknownKey OfText(string name, int line, string text) =>
        new(name, line, text, IsBlank: text.Length == 0);

    public bool Has(params ReadOnlySpan<string> parts)
    {
        foreach (var part in parts)
        {
            if (Plain.Contains(part, StringComparison.Ordinal))
                return true;
        }

        return false;
    }
}
