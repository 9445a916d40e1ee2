namespace DistributedMapf.Formats;

/// <summary>A map and its list of agents, in any formats, read once. It opens no file that these name.</summary>
internal sealed class ProblemSource
{
    private readonly InputFile mapFile;
    private readonly AgentList? agents;

    /// <param name="mapFile">The map.</param>
    /// <param name="agentsFile">The agents, which take the place of any in the map's file.</param>
    public ProblemSource(InputFile mapFile, InputFile? agentsFile)
    {
        this.mapFile = mapFile;
        (Map, agents) = FileKinds.Of(mapFile) switch
        {
            FileKind.MovingAiMap or FileKind.Unknown => (MovingAiMap.Read(mapFile), null),
            FileKind.CommaMap => (CommaFiles.ReadMap(mapFile), null),
            FileKind.Yaml => ReadYaml(mapFile),
            FileKind.Xml => ReadXml(mapFile),
            _ => throw FileKinds.Misplaced(mapFile, "a map; give the map first"),
        };
        agents = agentsFile is null ? agents : ReadAgents(agentsFile, Map);
    }

    public Map Map { get; }

    public int AgentCount => agents?.Lines.Count ?? 0;

    public static ProblemSource Read(string mapPath, string? agentsPath) => new(InputFile.Read(mapPath), agentsPath is null ? null : InputFile.Read(agentsPath));

    /// <param name="count">How many agents to take from the top; null for all.</param>
    /// <param name="rules">The rules of the problem.</param>
    public Problem ToProblem(int? count, Rules rules) => count < 1
        ? throw new InputException($"the number of agents (-k) must be at least 1, not {count}")
        : (agents ?? throw mapFile.Fault("this map holds no agents; name a scenario file after it")).ToProblem(Map, count, rules);

    /// <summary>The problem of a plan for that many agents. If fewer are listed, it has them all: that is a fault of the plan.</summary>
    public Problem ForPlanOf(int planned, int? count, Rules rules) => ToProblem(count ?? (planned < AgentCount ? planned : null), rules);

    /// <summary>Reads a plan for this problem.</summary>
    public Plan ReadPlan(InputFile file, int? count) => PlanFile.Read(file, new(count, planned => ForPlanOf(planned, count, new(AtGoal.Vanish))));

    private static (Map, AgentList?) ReadYaml(InputFile file)
    {
        var root = YamlNode.Parse(file);
        var map = LibMrpProblem.ReadMap(file, root);
        return (map, LibMrpProblem.ReadAgents(file, root, map));
    }

    private static (Map, AgentList?) ReadXml(InputFile file)
    {
        var tags = XmlTag.Parse(file);
        var map = CcbsXml.ReadMap(file, tags);
        return (map, CcbsXml.ReadAgents(file, tags, map));
    }

    private static AgentList ReadAgents(InputFile file, Map map) => FileKinds.Of(file) switch
    {
        FileKind.Scenario or FileKind.Unknown => MovingAiScenario.Read(file, map),
        FileKind.CommaAgents => CommaFiles.ReadAgents(file),
        FileKind.Yaml => LibMrpProblem.ReadAgents(file, YamlNode.Parse(file), map) ?? throw file.Fault("this file has no 'agents'"),
        FileKind.Xml => CcbsXml.ReadAgents(file, XmlTag.Parse(file), map) ?? throw file.Fault("this file has no <agent>"),
        _ => throw FileKinds.Misplaced(file, "a scenario"),
    };
}
