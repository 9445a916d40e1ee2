namespace DistributedMapf.Formats;

/// <summary>The keys of one format, and what becomes of any other; docs/formats.md has the rules.</summary>
internal sealed class Schema(params Section[] sections)
{
    /// <summary>What a file of this format may say that would change the answer, and that we cannot plan for.</summary>
    public UnsupportedFeature[] Refuses { get; init; } = [];

    /// <summary>What to add to the warning about a skipped key; null for nothing.</summary>
    public Func<UnknownKey, string?> HintFor { get; init; } = static _ => null;

    /// <param name="file">The file.</param>
    /// <param name="unknown">An unknown key.</param>
    /// <param name="isNested">Whether it stands within the value of another.</param>
    public void RefuseUnsupported(InputFile file, UnknownKey unknown, bool isNested = false)
    {
        foreach (var feature in Refuses)
        {
            if ((feature.CountsAtAnyDepth || !isNested) && feature.IsStatedBy(unknown))
                throw feature.Fault(file, unknown.Name, unknown.Line);
        }
    }

    public void RefuseMisplaced(InputFile file, Section found, UnknownKey unknown)
    {
        foreach (var home in sections)
        {
            var key = home.Keys.ElementAtOrDefault(home.IndexOf(unknown.Name));
            if (key?.Role == KeyRole.Optional && key.CanHold(unknown))
            {
                throw file.Fault(
                    $"{InputFile.Quote(unknown.Name)} belongs in {home.Name}, not in {found.Name}; move it there",
                    unknown.Line);
            }
        }
    }
}
