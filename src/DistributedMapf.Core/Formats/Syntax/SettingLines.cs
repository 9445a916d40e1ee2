namespace DistributedMapf.Formats;

/// <summary>Lines of <c>key=value</c>, as LaCAM and pibt2 write them.</summary>
internal static class SettingLines
{
    public static bool IsSetting(TextLine line) => line.Text.Contains('=', StringComparison.Ordinal);

    /// <summary>
    /// The value and line of each of the section's keys that is given. Others are refused or warned of.
    /// </summary>
    public static Dictionary<string, TextLine> Read(
        InputFile file,
        IEnumerable<TextLine> lines,
        Schema schema,
        Section section)
    {
        Dictionary<string, TextLine> values = [];
        var checker = new KeyChecker(file, schema, section);
        foreach (var (number, text) in lines)
        {
            var parts = Array.ConvertAll(text.Split('=', 2), part => string.Concat(Words.Of(part)));
            var index = section.IndexOf(parts[0]);
            if (index < 0)
                checker.AddUnknown(UnknownKey.OfText(parts[0], number, parts[1]));
            else if (checker.TryAddKnown(index) || section.Keys[index].Role == KeyRole.Label)
                values[section.Keys[index].Name] = new(number, parts[1]);
            else
                throw file.Fault($"{section.Keys[index].Name} is given twice; keep one", number);
        }

        checker.Close();
        return values;
    }
}
