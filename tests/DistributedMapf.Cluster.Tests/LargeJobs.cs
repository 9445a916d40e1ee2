namespace DistributedMapf.Cluster.Tests;

/// <summary>Jobs that are quick to compute, and whose requests and results are large even when compressed.</summary>
internal static class LargeJobs
{
    private const int NameLength = 2000;

    public static GraphOptions Options { get; } = new() { Kind = GraphKind.Tpg };

    /// <summary>Robots with long random names, each of which makes one move of its own.</summary>
    public static Plan Plan(double megabytes)
    {
        var random = new Random(1);
        var agents = Enumerable.Range(0, (int)(megabytes * (1 << 20) / NameLength));
        return new(agents.Select(agent => (RandomName(random), (IEnumerable<Place>)[new(0, agent), new(1, agent)])));
    }

    private static string RandomName(Random random) =>
        random.GetString("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", NameLength);
}
