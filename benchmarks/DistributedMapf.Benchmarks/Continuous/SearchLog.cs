namespace DistributedMapf.Benchmarks;

/// <summary>
/// A file with a line for each search, so that a long benchmark can be stopped and resumed. A line holds the search's
/// name, whether it found a plan, and its seconds, with tabs between them.
/// </summary>
internal sealed class SearchLog
{
    private readonly string? file;
    private readonly ILookup<string, Entry> earlier;
    private readonly Lock appending = new();

    /// <param name="file">The file, which need not exist yet, or null to keep no log.</param>
    public SearchLog(string? file)
    {
        this.file = file;
        var lines = File.Exists(file) ? File.ReadAllLines(file) : [];
        earlier = lines.Select(line => line.Split('\t')).ToLookup(
            fields => fields[0],
            fields => new Entry(bool.Parse(fields[1]), Numbers.Parse<double>(fields[2])));
    }

    /// <summary>An earlier run of the search, unless it failed under a shorter limit and so tells nothing.</summary>
    public Entry? Find(string search, double limitSeconds) =>
        earlier[search].FirstOrDefault(entry => entry.IsSolved || entry.Seconds >= limitSeconds);

    public void Append(string search, Entry entry)
    {
        if (file is null)
            return;
        lock (appending)
            File.AppendAllText(file, $"{search}\t{entry.IsSolved}\t{entry.Seconds:0.000}\n");
    }

    public sealed record Entry(bool IsSolved, double Seconds)
    {
        public bool IsSolvedWithin(double limitSeconds) => IsSolved && Seconds <= limitSeconds;
    }
}
