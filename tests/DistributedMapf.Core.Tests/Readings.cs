using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>All that was read from a file, as text that can be compared, and the reader's warnings.</summary>
internal sealed record Reading(string Content, IReadOnlyList<string> Warnings);

/// <summary>Reads each kind of file in full.</summary>
internal static class Readings
{
    public const string SiteText = """
        {"format": "dmapf-site", "version": 1, "nodes": [
        {"id": "home", "x": 0, "y": 2, "role": "parking", "facing": 180},
        {"id": "hub", "x": 0, "y": 0},
        {"id": "rack", "x": -3, "y": 0, "role": "pickup", "facing": 270},
        {"id": "dock", "x": 4, "y": 0, "role": "endpoint"}
        ], "edges": [["home", "hub"], ["hub", "rack"], ["hub", "dock"]]}
        """;

    public static Site Site { get; } = SiteJson.Read(Samples.File(SiteText));

    public static Reading OfProblem(string map, string? agents = null)
    {
        var problem = Samples.Source(map, agents).ToProblem(null, default);
        var text = new StringWriter();
        LibMrpProblem.Write(
            problem.Map,
            [.. problem.Agents.OrderBy(agent => agent.Start.ToString(), StringComparer.Ordinal).Select(Unnumbered)],
            text);
        return new(text.ToString(), problem.Warnings);

        static Agent Unnumbered(Agent agent) => agent.Name.All(char.IsAsciiDigit) ? agent with { Name = "" } : agent;
    }

    public static Reading OfPlan(string text)
    {
        var plan = Samples.Source().ReadPlan(Samples.File(text), count: null);
        return new(Written(stream => PlanJson.Write(plan, stream)), plan.Warnings);
    }

    public static Reading OfGraph(string text)
    {
        var graph = GraphJson.Read(Samples.File(text));
        return new(Written(stream => GraphJson.Write(graph, stream)), graph.Warnings);
    }

    public static Reading OfDelays(string text)
    {
        var delays = DelayJson.Read(Samples.File(text));
        return new(Written(stream => DelayJson.Write(delays, stream)), delays.Warnings);
    }

    public static Reading OfSite(string text)
    {
        var site = SiteJson.Read(Samples.File(text));
        return new(Written(stream => SiteJson.Write(site, stream)), site.Warnings);
    }

    public static Reading OfSchedule(string text)
    {
        var schedule = ScheduleJson.Read(Samples.File(text));
        return new(Written(stream => ScheduleJson.Write(schedule, stream)), schedule.Warnings);
    }

    public static Reading OfTasks(string text)
    {
        var problem = TaskTable.Read(Samples.File(text), Site);
        return new(string.Join('\n', problem.Tasks), problem.Warnings);
    }

    private static string Written(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
