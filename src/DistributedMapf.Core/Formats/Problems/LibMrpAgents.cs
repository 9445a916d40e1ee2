namespace DistributedMapf.Formats;

/// <summary>Agents in YAML or JSON, each with a <c>start</c>, a <c>goal</c> and perhaps a <c>name</c>.</summary>
internal static class LibMrpAgents
{
    /// <summary>
    /// Reads agents for a map from another file. They may be a bare list, as in the body of an HTTP job.
    /// </summary>
    public static AgentList Read(InputFile file, Map map)
    {
        var root = YamlNode.Parse(file);
        var schema = map.IsGrid ? LibMrpKeys.OnGrid : LibMrpKeys.OnRoadmap(undirected: null);
        root.CheckKeys(schema, LibMrpKeys.File);
        foreach (var key in (string[])["map", "roadmap"])
        {
            if (root[key] is { } own)
                file.Warnings.Skip(key, "the agents' file", own.Line, "the map comes from the first file");
        }

        return Of(file, root, map, schema) ?? throw WrongFile.Fault(file, "a scenario", "it has no 'agents'");
    }

    /// <summary>Null if the file has none.</summary>
    public static AgentList? Of(InputFile file, YamlNode root, Map map, Schema schema)
    {
        var robots = root["robots"];
        var robotList = robots is { IsScalar: false, IsMapping: false } ? robots : null;
        var list = root.IsMapping ? root["agents"] ?? robotList : root;
        if (robots is not null && robots != list)
            file.Warnings.Skip("robots", LibMrpKeys.File.Name, robots.Line);
        if (list?.Items("agents") is not { } agents)
            return null;
        return new(file, [.. agents.Select(agent => agent.Line)], ReadAt);

        Agent ReadAt(int index) => ReadAgent(file, agents[index].CheckKeys(schema, LibMrpKeys.Agent), index, map);
    }

    private static Agent ReadAgent(InputFile file, YamlNode agent, int index, Map map)
    {
        if (agent["goal"] is not null && agent["potentialGoals"] is { } unread)
            file.Warnings.Skip("potentialGoals", LibMrpKeys.Agent.Name, unread.Line, "its 'goal' holds");
        var goal = agent["goal"] ?? agent["potentialGoals"] switch
        {
            null => agent.Required("goal", "an agent"),
            var goals when goals.Items("potentialGoals") is [var only] => only,
            var goals =>
                throw goals.Fault(
                    "potentialGoals leaves it open which goal an agent takes, which is not supported; "
                    + "give each agent one 'goal'"),
        };
        var name = agent["name"]?.Text("name") ?? AgentList.NameOf(index);
        return new(name, PlaceOf(agent.Required("start", "an agent"), "start"), PlaceOf(goal, "goal"));

        Place PlaceOf(YamlNode node, string what) => map.IsGrid ? node.Cell(what) : new(node.Text(what));
    }
}
