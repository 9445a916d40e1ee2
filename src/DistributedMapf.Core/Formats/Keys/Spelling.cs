namespace DistributedMapf.Formats;

/// <summary>Compares the names that people type with those that we know.</summary>
internal static class Spelling
{
    /// <summary>A name's letters and digits, in lower case.</summary>
    public static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>
    /// Whether two names differ at most in letter case and in what stands between their words, as at_goal and atGoal
    /// do. A mark at the start makes a difference, since exports have both _id and id.
    /// </summary>
    public static bool AreSame(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        const string BetweenWords = "_-. ";
        while (!one.IsEmpty && !other.IsEmpty && char.ToLowerInvariant(one[0]) == char.ToLowerInvariant(other[0]))
        {
            one = one[1..].TrimStart(BetweenWords);
            other = other[1..].TrimStart(BetweenWords);
        }

        return one.IsEmpty && other.IsEmpty;
    }

    /// <summary>
    /// Whether a plain name is likely a typo for another. Short names allow fewer typos, since more real words lie
    /// near.
    /// </summary>
    public static bool IsTypoFor(string typed, string meant) => meant.Length switch
    {
        <= 3 => typed == meant,
        4 => typed.StartsWith(meant[0]) && AreWithin(typed, meant, typos: 1),
        <= 6 => AreWithin(typed, meant, typos: 1),
        _ => AreWithin(typed, meant, typos: 2),
    };

    /// <summary>The name that a mistyped or shortened one most likely stands for; null if none is near.</summary>
    public static string? Nearest(string typed, IReadOnlyCollection<string> names)
    {
        const int ShortestPart = 3;
        var plain = Plain(typed);
        return Find(name => name == plain)
            ?? Find(name => name.Length > 1 && AreWithin(plain, name, typos: 1))
            ?? Find(name => plain.Length >= ShortestPart && name.StartsWith(plain, StringComparison.Ordinal))
            ?? Find(name => name.Length > ShortestPart && AreWithin(plain, name, typos: 2))
            ?? Find(name => name.Length >= ShortestPart && plain.StartsWith(name, StringComparison.Ordinal));

        string? Find(Func<string, bool> isNear) => names.FirstOrDefault(name => isNear(Plain(name)));
    }

    /// <summary>Whether that many letters put in, left out, changed or swapped turn one word into the other.</summary>
    public static bool AreWithin(ReadOnlySpan<char> one, ReadOnlySpan<char> other, int typos)
    {
        var same = one.CommonPrefixLength(other);
        one = one[same..];
        other = other[same..];
        if (one.IsEmpty || other.IsEmpty)
            return one.Length + other.Length <= typos;
        if (typos == 0)
            return false;
        var areSwapped = one.Length > 1 && other.Length > 1 && one[0] == other[1] && one[1] == other[0];
        return AreWithin(one[1..], other[1..], typos - 1)
            || AreWithin(one[1..], other, typos - 1)
            || AreWithin(one, other[1..], typos - 1)
            || (areSwapped && AreWithin(one[2..], other[2..], typos - 1));
    }
}
