using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>A folder of plans named MAP-random-SCENARIO-AGENTS.txt.</summary>
internal static class PlanFolder
{
    public static Option<DirectoryInfo> NewFlag() =>
        Flag.Required<DirectoryInfo>("--plans", "A folder of plans named MAP-random-SCENARIO-AGENTS.txt.");

    /// <summary>The paths of each map's plans. The map with the smallest files comes first.</summary>
    public static IEnumerable<IGrouping<string, string>> ByMap(DirectoryInfo folder)
    {
        var paths = folder.GetFiles("*-random-*.txt").Select(file => file.FullName).Order(StringComparer.Ordinal);
        return paths.GroupBy(MapOf).OrderBy(map => map.Average(path => new FileInfo(path).Length));
    }

    private static string MapOf(string path)
    {
        var name = Path.GetFileName(path);
        return name[..name.LastIndexOf("-random-", StringComparison.Ordinal)];
    }
}
