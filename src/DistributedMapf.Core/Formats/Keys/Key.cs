namespace DistributedMapf.Formats;

/// <summary>A key, attribute or element that a format knows.</summary>
internal sealed record Key(string Name, KeyRole Role)
{
    private readonly string plain = Spelling.Plain(Name);

    /// <summary>
    /// Whether it holds a list or a mapping. A single value under a like name is then something else, such as a count.
    /// </summary>
    public bool IsCollection { get; init; }

    /// <summary>Other names under which it is read.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>Plain words that people write for it, which count as near misses.</summary>
    public string[] Mistakes { get; init; } = [];

    public static Key Label(string name) => new(name, KeyRole.Label);

    public static Key Required(string name) => new(name, KeyRole.Required);

    public static Key RequiredList(string name) => Required(name) with { IsCollection = true };

    public static Key Optional(string name) => new(name, KeyRole.Optional);

    public static Key OptionalList(string name) => Optional(name) with { IsCollection = true };

    public bool IsWrittenAs(ReadOnlySpan<char> written)
    {
        foreach (var alias in Aliases)
        {
            if (Spelling.AreSame(written, alias))
                return true;
        }

        return Spelling.AreSame(written, Name);
    }

    /// <summary>Whether an unknown key was likely meant to be this one.</summary>
    /// <param name="unknown">The unknown key.</param>
    /// <param name="isGiven">
    /// Whether the object has this key too. The unknown one then counts only if it is a list under a misspelt name.
    /// </param>
    public bool IsMeantBy(UnknownKey unknown, bool isGiven)
    {
        if (Role == KeyRole.Label || !CanHold(unknown))
            return false;
        var isTypo = Spelling.IsTypoFor(unknown.Plain, plain);
        if (isGiven)
            return IsCollection && isTypo && !unknown.IsBlank;
        if (isTypo || Mistakes.Contains(unknown.Plain))
            return true;

        // An optional list would be lost in silence, so a longer name such as "obstacle_list" counts too.
        var holdsName = unknown.Plain.StartsWith(plain.TrimEnd('s'), StringComparison.Ordinal)
            || unknown.Plain.EndsWith(plain, StringComparison.Ordinal);
        return holdsName && IsCollection && Role == KeyRole.Optional;
    }

    /// <summary>Whether the value has this key's shape, and leaving it out could make a difference.</summary>
    public bool CanHold(UnknownKey unknown)
    {
        var hasWrongShape = IsCollection && unknown.Text is not null;
        var changesNothing = unknown.IsBlank && Role == KeyRole.Optional;
        return !hasWrongShape && !changesNothing;
    }
}
