using System.Xml.Linq;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>Runs PathPlanning/Continuous-CBS, which reads its map, agents and settings from three XML files.</summary>
internal static class CcbsPeer
{
    public static ContinuousOutcome Run(string program, Problem problem, int moves, double limitSeconds)
    {
        using var files = new Scratch();
        string[] arguments =
        [
            Save("map.xml", MapXml(problem.Map)),
            Save("task.xml", problem.Agents.Select(AgentXml)),
            Save("config.xml", SettingsXml(moves, limitSeconds)),
        ];
        var process = TimedProcess.Run(program, arguments, TimeSpan.FromSeconds(limitSeconds + 30));

        var output = new PeerOutput(process.Output);
        return new(
            Cost: output.HasLineEndingWith("found: true") ? output.NumberLabelled("Flowtime: ") : null,
            CostAlone: output.NumberLabelled("Initial Cost: ") ?? double.NaN,
            Seconds: output.NumberLabelled("Runtime: ") ?? double.NaN);

        string Save(string name, object content) => files.Write(name, new XElement("root", content).ToString());
    }

    private static XElement MapXml(Map map)
    {
        var grid = new XElement("grid");
        for (var y = 0; y < map.Height; y++)
        {
            var cells = Enumerable.Range(0, map.Width).Select(x => map.IsFree(new(x, y)) ? 0 : 1);
            grid.Add(new XElement("row", string.Join(' ', cells)));
        }

        return new("map", new XElement("width", map.Width), new XElement("height", map.Height), grid);
    }

    private static XElement AgentXml(Agent agent) => new(
        "agent",
        new XAttribute("start_i", agent.Start.Y),
        new XAttribute("start_j", agent.Start.X),
        new XAttribute("goal_i", agent.Goal.Y),
        new XAttribute("goal_j", agent.Goal.X));

    /// <summary>The strongest settings of the peer's example.</summary>
    private static XElement SettingsXml(int moves, double limitSeconds) => new(
        "algorithm",
        new XElement("use_cardinal", true),
        new XElement("use_disjoint_splitting", true),
        new XElement("hlh_type", 2),
        new XElement("connectedness", int.Log2(moves)),
        new XElement("focal_weight", 1),
        new XElement("agent_size", 0.353553),
        new XElement("timelimit", limitSeconds),
        new XElement("precision", "0.0000001"));
}
