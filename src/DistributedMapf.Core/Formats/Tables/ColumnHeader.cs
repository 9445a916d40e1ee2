namespace DistributedMapf.Formats;

/// <summary>
/// The header of one column, taken apart so that "Pickup Location", pickup_node and "Pick-up (ID)" mean the same.
/// </summary>
internal sealed class ColumnHeader
{
    /// <summary>A pattern for the words that people add to say that a column holds a place.</summary>
    public const string Place =
        "(?:location|loc|node|vertex|position|pos|point|cell|station|place|spot|bay|address|coordinates?|coords?|id|name|code|at)*";

    private const int Longest = 100;

    public ColumnHeader(string header)
    {
        var bracket = header.AsSpan().IndexOfAny('(', '[');
        Full = header.Length > Longest ? "" : Spelling.Plain(header);
        Name = bracket > 0 && Full.Length > 0 ? Spelling.Plain(header[..bracket]) : Full;
    }

    /// <summary>Its letters and digits, in lower case.</summary>
    public string Full { get; }

    /// <summary>The same, up to any bracket.</summary>
    public string Name { get; }

    /// <summary>What stands in brackets, such as a unit.</summary>
    public string Remark => Full[Name.Length..];
}
