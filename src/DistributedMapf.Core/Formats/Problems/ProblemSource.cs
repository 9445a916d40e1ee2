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
        mapFile = mapFile.SheetWhere(sheet =>
            FileKinds.Of(sheet) is FileKind.BareGrid or FileKind.MovingAiMap or FileKind.CommaMap);
        this.mapFile = mapFile;
        (Map, agents) = FileKinds.Of(mapFile) switch
        {
            FileKind.MovingAiMap => (MovingAiMap.Read(mapFile), null),
            FileKind.BareGrid => (BareGrid.Read(mapFile), null),
            FileKind.CommaMap => CommaFiles.ReadMap(mapFile),
            FileKind.Yaml => LibMrpProblem.ReadMap(mapFile),
            FileKind.Json when FileKinds.FormatOf(mapFile) is null => LibMrpProblem.ReadMap(mapFile),
            FileKind.Xml => CcbsXml.ReadMap(mapFile),
            FileKind.Unknown => throw WrongFile.Fault(mapFile, "a map", "a map can be rows of . and #"),
            _ => throw WrongFile.Fault(mapFile, "a map", "give the map first"),
        };

        // One file with a map and its agents may be given for both.
        var isSameFile = agents is not null && agentsFile?.Content.Span.SequenceEqual(mapFile.Content.Span) == true;
        if (agentsFile is not null && !isSameFile)
        {
            SkipOwnAgents($"those of {agentsFile.Name}");
            agents = ReadAgents(agentsFile, Map);
        }

        Map.File = mapFile.Name;
        Map.Warnings = mapFile.Warnings.All;
    }

    public Map Map { get; }

    public int AgentCount => agents?.Lines.Count ?? 0;

    /// <summary>What was skipped in both files so far. An agent is read only when a problem takes it.</summary>
    public IEnumerable<string> Warnings => mapFile.Warnings.All.Union(agents?.File.Warnings.All ?? []);

    public static ProblemSource Read(string mapPath, string? agentsPath) =>
        new(InputFile.Read(mapPath), agentsPath is null ? null : InputFile.Read(agentsPath));

    /// <param name="count">How many agents to take from the top; null for all.</param>
    /// <param name="rules">The rules of the problem.</param>
    public Problem ToProblem(int? count, Rules rules)
    {
        if (count < 1)
            throw new InputException($"the number of agents ({Mention.AgentCount}) must be at least 1, not {count}");
        if (agents is null)
            throw mapFile.Fault("this map holds no agents; name a scenario file after it");
        return agents.ToProblem(Map, count, rules);
    }

    /// <summary>The problem of this map and agents that come from no file.</summary>
    public Problem WithAgents(IEnumerable<Agent> others, Rules rules)
    {
        SkipOwnAgents("those that are listed apart");
        return new(Map, others, rules) { SkippedInput = mapFile.Warnings.All };
    }

    /// <summary>
    /// The problem for a plan with that many agents. If the file lists fewer, the problem has them all, and the
    /// validator then reports the difference.
    /// </summary>
    public Problem ForPlanOf(int planned, int? count, Rules rules) =>
        ToProblem(count ?? (planned < AgentCount ? planned : null), rules);

    /// <summary>Reads a plan for this problem.</summary>
    public Plan ReadPlan(InputFile file, int? count) =>
        PlanFile.Read(file, new(count, planned => ForPlanOf(planned, count, new(AtGoal.Vanish))));

    private void SkipOwnAgents(string others)
    {
        if (agents is { Lines: [var first, ..] })
            mapFile.Warnings.Add($"the agents here were skipped for {others}", first);
    }

    private static AgentList ReadAgents(InputFile input, Map map)
    {
        var file = input.SheetWhere(sheet =>
            FileKinds.Of(sheet) is FileKind.RobotTable or FileKind.Scenario or FileKind.CommaAgents);
        return FileKinds.Of(file) switch
        {
            FileKind.Scenario => MovingAiScenario.Read(file, map),
            FileKind.CommaAgents => CommaFiles.ReadAgents(file),
            FileKind.RobotTable => RobotTable.Read(file, map),
            FileKind.PibtInstance => PibtInstance.Read(file),
            FileKind.Yaml => LibMrpAgents.Read(file, map),
            FileKind.Json when FileKinds.FormatOf(file) is null => LibMrpAgents.Read(file, map),
            FileKind.Xml => CcbsXml.ReadAgents(file, map),
            FileKind.Unknown =>
                throw WrongFile.Fault(
                    file, "a scenario", "robots can be a table under the header name,start_x,start_y,goal_x,goal_y"),
            _ => throw WrongFile.Fault(file, "a scenario"),
        };
    }
}
