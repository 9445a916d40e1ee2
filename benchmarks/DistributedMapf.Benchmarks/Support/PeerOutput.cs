namespace DistributedMapf.Benchmarks;

/// <summary>
/// Finds figures in what a peer has written. A peer is another author's program that ours runs beside.
/// </summary>
internal sealed class PeerOutput(string text)
{
    private readonly string[] lines = text.Split('\n');

    public bool HasLineEndingWith(string ending) => lines.Any(line => line.EndsWith(ending, StringComparison.Ordinal));

    /// <summary>The number on the first line that starts with the label, as in "soc=120" or "Runtime: 0.5".</summary>
    public double? NumberLabelled(string label)
    {
        var labelled = lines.FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal));
        return labelled is null ? null : Numbers.Parse<double>(labelled[label.Length..]);
    }

    /// <summary>The whole number that follows a word in a comma-separated line, as in "Optimal,120,0.5".</summary>
    public long? FieldAfter(string word)
    {
        if (text.Split($"{word},") is not [_, var rest])
            return null;
        return Numbers.Parse<long>(rest.Split(',')[0]);
    }
}
