using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The YAML plans of libMultiRobotPlanning: under <c>schedule</c>, each agent's name and its list of <c>{x, y, t}</c>
/// or <c>{v, t}</c>.
/// </summary>
internal static class LibMrpSchedule
{
    private static readonly Section File =
        new("the top level", Key.RequiredList("schedule"), Key.Label("statistics"), Key.Label("cost"));

    /// <summary>What that library's solvers note of their own run.</summary>
    private static readonly Section Statistics = new(
        "'statistics'",
        [
            .. ((string[])[
                "cost", "makespan", "runtime", "success", "highLevelExpanded", "lowLevelExpanded", "numTaskAssignments",
            ]).Select(Key.Label),
        ]);

    private static readonly Section Step = new(
        "a step",
        Key.Required("x"),
        Key.Required("y"),
        Key.Required("v"),
        Key.Optional("t") with { Mistakes = ["time", "timestep", "step", "tick", "ts", "tt"] },
        HeightChecker.Key);

    private static readonly Schema Schema = new(File, Step)
    {
        HintFor = unknown =>
            unknown.Plain is "yaw" or "theta" or "heading" or "orientation" ? Waypoints.TurnsAreWaits : null,
    };

    public static Plan Read(InputFile file, PlanContext? context)
    {
        var root = YamlNode.Parse(file).CheckKeys(Schema, File);
        root["statistics"]?.CheckKeys(Schema, Statistics);
        if (root["schedule"] is not { } schedule)
        {
            throw root["statistics"] is null
                ? WrongFile.Fault(file, "a plan", "it has no 'schedule'")
                : root.Fault("this file holds no plan: its solver did not find one");
        }

        var agents = schedule.Entries("the schedule").Select(entry => AgentPathOf(entry.Key, entry.Value)).ToArray();

        // Aliases and gaps in time let a small file stand for a huge plan, so its size is counted first.
        var total = 0L;
        foreach (var agent in agents)
        {
            Limits.CheckPath(LastTime(agent), file.Name, agent.States is [.., var last] ? last.Line : agent.Line);
            Limits.AddSteps(ref total, Math.Max(agent.States.Count, (long)LastTime(agent) + 1), file, agent.Line);
        }

        var heightChecker = new HeightChecker(file);
        foreach (var state in agents.SelectMany(agent => agent.States))
        {
            state.CheckKeys(Schema, Step);
            var axis = Array.Find(HeightChecker.Key.Aliases, alias => state[alias] is not null)
                ?? HeightChecker.Key.Name;
            heightChecker.Check(state[axis]?.AsDouble(axis), state.Line, axis);
            if (state["v"] is not null && (state["x"] ?? state["y"]) is not null)
                file.Warnings.Skip("x, y", Step.Name, state.Line, "its vertex 'v' holds");
        }

        if (context is not null && agents.Length > 0 && agents.All(agent => agent.States.Count > 0))
            agents = InOrderOf(context.ProblemOf(agents.Length), agents);
        var places = new PlaceTable();
        var names = Array.ConvertAll(agents, agent => agent.Name);
        var paths = Array.ConvertAll(agents, agent => PathOf(agent, places));
        return new(names, paths, places, AtGoal.Stay, new(file.Name, Array.ConvertAll(agents, agent => agent.Line)));
    }

    public static void Write(Plan plan, TextWriter writer)
    {
        writer.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"statistics:\n  cost: {plan.Cost}\n  makespan: {plan.Makespan}\nschedule:"));
        foreach (var (agent, name) in LibMrpProblem.Names(plan.Names).Index())
        {
            writer.WriteLine($"  {name}:");
            foreach (var (time, place) in plan.PathOf(agent).Index())
            {
                writer.WriteLine(place.Name is { } vertex
                    ? string.Create(CultureInfo.InvariantCulture, $"    - v: {YamlNode.Quote(vertex)}\n      t: {time}")
                    : string.Create(
                        CultureInfo.InvariantCulture,
                        $"    - x: {place.X}\n      y: {place.Y}\n      t: {time}"));
            }
        }
    }

    private static AgentPath AgentPathOf(YamlNode name, YamlNode path) =>
        new(name.Text("an agent's name"), name.Line, path.Items("an agent's path"));

    private static double LastTime(AgentPath agent) =>
        agent.States is [.., var last] ? last["t"]?.AsDouble("t") ?? 0 : 0;

    private static Place PlaceOf(YamlNode state)
    {
        if (state["v"] is { } vertex)
            return new(vertex.Text("v"));
        return new(state.Required("x", "a step").AsInt("x"), state.Required("y", "a step").AsInt("y"));
    }

    /// <summary>A gap in time is a wait.</summary>
    private static int[] PathOf(AgentPath agent, PlaceTable places)
    {
        var last = (int)Math.Max(agent.States.Count - 1, LastTime(agent));
        List<int> path = new(last + 1);
        foreach (var state in agent.States)
        {
            var time = state["t"]?.AsInt("t") ?? path.Count;
            var beginsLate = path.Count == 0 && time > 0;
            if (beginsLate || time < path.Count || time > last)
                throw state.Fault($"the times of agent {agent.Name} must begin at 0 and rise, but this one is {time}");
            while (path.Count < time)
                path.Add(path[^1]);
            path.Add(places.IdOf(PlaceOf(state)));
        }

        return [.. path];
    }

    /// <summary>
    /// Matches the paths to the problem's agents by their starts. Names and order cannot be trusted: that library names
    /// agents by index whatever the problem calls them, and Python sorts agent10 before agent2.
    /// </summary>
    private static AgentPath[] InOrderOf(Problem problem, AgentPath[] agents)
    {
        var byStart = agents.ToLookup(agent => PlaceOf(agent.States[0]));
        return problem.Agents.Count == agents.Length && problem.Agents.All(agent => byStart[agent.Start].Count() == 1)
            ? [.. problem.Agents.Select(agent => byStart[agent.Start].First() with { Name = agent.Name })]
            : agents;
    }

    private sealed record AgentPath(string Name, int Line, IReadOnlyList<YamlNode> States);
}
