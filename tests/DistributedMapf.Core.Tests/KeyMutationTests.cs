using System.Text.Json.Nodes;

namespace DistributedMapf.Core.Tests;

/// <summary>
/// Renaming or moving any key of a valid file gives a refusal, a warning that names it, or the same result.
/// </summary>
public class KeyMutationTests
{
    private const int Seeds = 1500;

    private const string Grid = """
        {"map": {"dimensions": [4, 2], "obstacles": [[0, 1], [2, 1]]},
         "agents": [{"name": "cart", "start": [0, 0], "goal": [3, 1]},
                    {"name": "lift", "start": [1, 1], "potentialGoals": [[0, 0]]}]}
        """;

    private const string Roadmap = """
        {"roadmap": {"undirected": false, "allow_wait_actions": true,
                     "vertices": {"a": [0, 0], "b": [2, 0], "c": [2, 3]}, "edges": [["a", "b"], ["b", "c"]]},
         "agents": [{"name": "cart", "start": "a", "goal": "c"}]}
        """;

    private const string Robots =
        """[{"name": "cart", "start": [0, 0], "goal": [3, 1]}, {"name": "lift", "start": [1, 1], "goal": [0, 0]}]""";

    private const string Steps = """
        {"statistics": {"cost": 5},
         "schedule": {"agent0": [{"x": 0, "y": 0, "t": 0}, {"x": 1, "y": 0, "t": 3}, {"x": 2, "y": 0, "t": 5}]}}
        """;

    private const string Plan = """
        {"format": "dmapf-plan", "version": 1, "atGoal": "vanish", "radius": 0.25,
         "agents": [{"name": "cart", "path": [[0, 0], [1, 0]], "times": [0, 1]}]}
        """;

    private const string Graph = """
        {"format": "dmapf-graph", "version": 1, "kind": "btpg", "model": "strict",
         "agents": [{"name": "east", "route": ["w", "x", "e"], "times": [0, 1, 2]},
                    {"name": "south", "route": ["n", "x", "s", "t"], "times": [0, 2, 3, 4]}],
         "edges": [[0, 2, 1, 3]],
         "pairs": [{"first": 0, "firstIndex": 1, "second": 1, "secondIndex": 1, "length": 1, "opposite": false}]}
        """;

    private const string Delays = """{"format": "dmapf-delays", "version": 1, "stopped": [[], [3, 4, 5]]}""";

    private const string Schedule = """
        {"format": "dmapf-schedule", "version": 1, "durations": {"move": 3, "rotate": 4, "load": 5, "unload": 6},
         "agents": [{"name": "cart", "start": "home", "facing": 180, "actions": [
           {"type": "move", "to": "hub", "start": 0, "end": 6}, {"type": "rotate", "facing": 90, "start": 6, "end": 10},
           {"type": "wait", "standby": true, "start": 10, "end": 12},
           {"type": "load", "task": 1, "start": 12, "end": 17}]}]}
        """;

    private const string XmlGrid = """
        <root><map><width>4</width><height>3</height>
        <grid><row>0 0 0 0</row><row>1 0 1 0</row><row>1 1 0 0</row></grid></map>
        <agents><agent start_i="0" start_j="0" goal_i="1" goal_j="3"/>
        <agent start.x="1" start.y="1" goal.x="0" goal.y="0"/></agents></root>
        """;

    private const string GraphMl = """
        <graphml><key id="k" for="node" attr.name="x"/><key id="l" for="node" attr.name="y"/>
        <graph edgedefault="undirected">
        <node id="a"><data key="k">0</data><data key="l">1</data></node>
        <node id="b"><data key="k">2</data><data key="l">5</data></node>
        <node id="c"><data key="k">7</data><data key="l">3</data></node>
        <edge source="a" target="b"/><edge source="b" target="c" directed="true"/></graph>
        <agent start_id="0" goal_id="2"/><agent start_id="1" goal_id="0"/></graphml>
        """;

    private static readonly Dictionary<string, (string Text, Mutator Mutate, Func<string, Reading> Read)> Files = new()
    {
        ["grid as YAML"] = (Grid, AsYaml, text => Readings.OfProblem(text)),
        ["grid as JSON"] = (Grid, AsJson, text => Readings.OfProblem(text)),
        ["roadmap"] = (Roadmap, AsYaml, text => Readings.OfProblem(text)),
        ["robots as JSON"] = (Robots, AsJson, OfRobots),
        ["plan as YAML"] = (Steps, AsYaml, Readings.OfPlan),
        ["plan"] = (Plan, AsJson, Readings.OfPlan),
        ["graph"] = (Graph, AsJson, Readings.OfGraph),
        ["delays"] = (Delays, AsJson, Readings.OfDelays),
        ["site"] = (Readings.SiteText, AsJson, Readings.OfSite),
        ["schedule"] = (Schedule, AsJson, Readings.OfSchedule),
        ["grid as XML"] = (XmlGrid, KeyMutations.OfXml, text => Readings.OfProblem(text)),
        ["GraphML"] = (GraphMl, KeyMutations.OfXml, text => Readings.OfProblem(text)),
        ["robots as a table"] = (
            "name,start_x,start_y,goal_x,goal_y\ncart,0,0,3,1\nlift,1,1,0,0", KeyMutations.OfTable, OfRobots),
        ["tasks"] = ("pickup,delivery,release\nrack,dock,5\ndock,dock,70", KeyMutations.OfTable, Readings.OfTasks),
        ["tracker"] = ("agents,flip_up_down,solution_plan\n1,false,3rd", KeyMutations.OfTable, Readings.OfPlan),
        ["pibt2"] = (
            "map_file=room.map\nagents=2\nrandom_problem=0\n0,0,3,1\n1,1,0,0", KeyMutations.OfSettings, OfRobots),
        ["LaCAM"] = (Samples.Plans["lacam"], KeyMutations.OfSettings, Readings.OfPlan),
    };

    private delegate Mutation? Mutator(string text, Random random);

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_renamed_or_moved_key_is_refused_or_named_or_changes_nothing(string name)
    {
        var (text, mutate, read) = Files[name];
        var sound = read(text);
        Assert.Empty(sound.Warnings);
        var refused = 0;
        var taken = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            if (mutate(text, new(seed)) is not { } mutation)
                continue;
            try
            {
                var reading = read(mutation.Text);
                var isNamed = reading.Warnings.Any(warning =>
                    warning.Contains($"'{mutation.Key}'", StringComparison.OrdinalIgnoreCase));
                Assert.True(
                    isNamed || reading.Content == sound.Content,
                    $"seed {seed} changes the result in "
                    + $"silence:\n{mutation.Text}\n{string.Join('\n', reading.Warnings)}");
                taken++;
            }
            catch (InputException fault)
            {
                Assert.NotNull(fault.File);
                refused++;
            }
        }

        Assert.True(refused > Seeds / 50 && taken > Seeds / 50, $"{refused} were refused, and {taken} read");
    }

    private static Reading OfRobots(string text) => Readings.OfProblem(Samples.MovingAiMap, text);

    private static Mutation? AsJson(string text, Random random) =>
        KeyMutations.OfJson(text, random, root => root.ToJsonString());

    private static Mutation? AsYaml(string text, Random random) =>
        KeyMutations.OfJson(text, random, root => Block(root, "").TrimStart());

    /// <summary>Mappings in block style, and all else in flow style.</summary>
    private static string Block(JsonNode? node, string indent) => node is JsonObject { Count: > 0 } entries
        ? string.Concat(entries.Select(entry => $"\n{indent}{entry.Key}: {Block(entry.Value, indent + "  ")}"))
        : node?.ToJsonString() ?? "";
}
