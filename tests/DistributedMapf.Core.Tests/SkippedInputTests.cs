using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>What would change the answer is refused by name, and whatever else is skipped is named once.</summary>
public class SkippedInputTests : FileTest
{
    private const string Agents = "agents: [{start: [0, 0], goal: [3, 0]}]\n";
    private const string Grid = Agents + "map:\n  dimensions: [4, 2]\n";
    private const string Roadmap = "agents: [{start: a, goal: b}]\nroadmap:\n  undirected: true\n  edges: [[a, b]]\n";
    private const string XmlAgent = "<agent start_i='0' start_j='0' goal_i='0' goal_j='1'/>";
    private const string XmlGrid = $"<root>{XmlAgent}<grid><row>0 0</row>";
    private const string Graph =
        "<graphml><agent start_id='0' goal_id='1'/><key id='o' attr.name='oneway'/><key id='w' attr.name='weight'/>";
    private const string Nodes = "<node id='a'/><node id='b'/>";

    [Theory]
    [InlineData(Grid + "  Obstacels: [[1, 0]]\n", 4, "'Obstacels'")]
    [InlineData(Grid + "  obstacles: []\n  obstacle: [[1, 0]]\n", 5, "'obstacle'")]
    [InlineData(Grid + "  walls: [[1, 0]]\n", 4, "under 'obstacles'")]
    [InlineData(Grid + "  shelves: [[1, 0]]\n", 4, "did you mean 'obstacles'?")]
    [InlineData(Grid + "  blocked_cells: [[1, 0]]\n", 4, "'blocked_cells'")]
    [InlineData(Grid + "obstacles: [[1, 0]]\n", 4, "belongs in 'map'")]
    [InlineData(Grid + "world:\n  static_obstacles: [[1, 0]]\n", 5, "'static_obstacles'")]
    [InlineData(Grid + "  movingObstacles: [{path: [[1, 0]]}]\n", 4, "moving obstacles")]
    [InlineData(Grid + "  directed: yes\n", 4, "one-way")]
    [InlineData(Grid + "  agents: [{start: [1, 1], goal: [2, 1]}]\n", 4, "belongs in the top level")]
    [InlineData(Grid + "agent: [{start: [1, 1], goal: [2, 1]}]\n", 4, "did you mean 'agents'?")]
    [InlineData(Agents + "dimensions: [4, 2]\nmap: {obstacles: []}\n", 3, "the one on line 2 stands in the top level")]
    [InlineData("map: {dimensions: [4, 2]}\nagents:\n- {start: [0, 0], gaol: [3, 0]}\n", 3, "did you mean 'goal'?")]
    [InlineData("map: {dimensions: [4, 2]}\nagents:\n- {start: [0, 0, 1], goal: [3, 0, 2]}\n", 3, "third coordinate")]
    [InlineData(Agents + "maps: {dimensions: [4, 2]}\n", 2, "'maps' is not read; did you mean 'map'?")]
    [InlineData(Roadmap + "  directed: true\n", 5, "write 'undirected: false'")]
    [InlineData(Roadmap + "  one_way_edges: [[b, a]]\n", 5, "'one_way_edges'")]
    [InlineData(Roadmap + "  closed: [b]\n", 5, "'closed'")]
    [InlineData(Roadmap + "conflicts: [[1]]\n", 5, "belongs in 'roadmap'")]
    [InlineData("roadmap:\n  directed: true\n  edges: [[a, b]]\n", 2, "did you mean 'undirected'?")]
    [InlineData(XmlGrid + "</grid>\n<obstacles><cell x='1' y='0'/></obstacles></root>", 2, "'obstacles'")]
    [InlineData(XmlGrid + "\n<rows>1 1</rows></grid></root>", 2, "did you mean <row>?")]
    [InlineData(XmlGrid + "</grid>\n<row>1 1</row></root>", 2, "belongs in <grid>")]
    [InlineData(
        XmlGrid + "</grid>\n<agnet start_i='0' start_j='1' goal_i='0' goal_j='0'/></root>", 2, "did you mean <agent>?")]
    [InlineData(
        XmlGrid + "</grid>\n<agent start_i='0' start_j='1' start_k='2' goal_i='0' goal_j='0'/></root>",
        2,
        "third coordinate")]
    [InlineData(XmlGrid + "</grid>\n<grid><row>0 0</row></grid></root>", 2, "a second <grid>")]
    [InlineData(
        Graph + "\n<graph edgedefault='undirectd'>" + Nodes + "</graph></graphml>", 2, "directed or undirected")]
    [InlineData(
        Graph + "\n<graph edge_defualt='undirected'>" + Nodes + "</graph></graphml>", 2, "did you mean 'edgedefault'?")]
    [InlineData(
        Graph
        + "<graph edgedefault='undirected'>"
        + Nodes
        + "<edge source='a' target='b'>\n<data key='o'>True</data></edge></graph></graphml>",
        2,
        "'oneway'")]
    public void A_problem_is_refused_for_what_would_change_its_answer(string text, int line, string cause) =>
        AssertRefused(() => Readings.OfProblem(text), "map", line, cause);

    [Theory]
    [InlineData(
        Grid + "  name: hall\n  obstacle_density: 0.2\n  dynamic_obstacles: []\n  directed: false\n",
        "name",
        "obstacle_density",
        "dynamic_obstacles",
        "directed")]
    [InlineData("map: {dimensions: [4, 2]}\nagents:\n- {start: [0, 0], goal: [3, 0], start_time: 4}\n- {start: [0, 1], "
        + "goal: [3, 1], start_time: 2}\n", "start_time")]
    [InlineData("racks: &racks [[1, 1]]\nusual: &usual {speed: 2}\nmap: {dimensions: [4, 2], obstacles: "
        + "*racks}\nagents: [{<<: *usual, start: [0, 0], goal: [3, 0]}]\n", "speed")]
    [InlineData(
        Roadmap + "  directed: false\n  edge_labels: [main]\nobstacles: [[1, 1]]\n",
        "obstacles",
        "directed",
        "edge_labels")]
    [InlineData(Roadmap + "map_info: {camera: {z: 12}, outline: {closed: true}}\n", "map_info")]
    [InlineData(Roadmap + "  vertices: {a: [0, 0, 1.5], b: [1, 0, 1.5]}\n", "z")]
    [InlineData(XmlGrid + "</grid><options><loglevel>1</loglevel></options></root>", "options")]
    [InlineData(
        Graph
        + "<graph>"
        + Nodes
        + "<edge source='a' target='b'><data key='w'>7</data><data key='o'>True</data></edge></graph></graphml>",
        "weight",
        "oneway")]
    [InlineData("Hall 3\n# A comment.\n1 4\n. . . .\n1\n0 0 0 3\n", "Hall 3")]
    public void Anything_else_in_a_problem_is_named_once(string text, params string[] keys) =>
        AssertNamed(Readings.OfProblem(text), keys);

    [Fact]
    public void No_format_warns_of_its_own_fields()
    {
        Assert.All(Samples.Grids.Values, files => Assert.Empty(Readings.OfProblem(files.Map, files.Agents).Warnings));
        Assert.All(Samples.Plans.Values, text =>
            Assert.Empty(Samples.Source().ReadPlan(Samples.File(text), count: 2).Warnings));
    }

    [Fact]
    public void A_merge_key_gives_what_the_mapping_does_not()
    {
        var text = "usual: &usual {dimensions: [9, 9], obstacles: [[0, 1], [2, 1]]}\nmap: {<<: *usual, dimensions: [4, "
            + "2]}\n";
        Samples.AssertIsTheGrid(Samples.Source(text, Samples.Scenario));
    }

    [Fact]
    public void What_one_file_gives_in_place_of_the_other_is_named()
    {
        var warnings = Readings.OfProblem(Samples.Yaml, Grid).Warnings;
        Assert.Equal(
            [
                "map:7: the agents here were skipped for those of agents",
                "agents:3: 'map' in the agents' file was skipped; the map comes from the first file",
            ],
            warnings);
        Assert.Empty(Readings.OfProblem(Samples.Yaml, Samples.Yaml).Warnings);
    }

    [Fact]
    public void Several_heights_are_refused_where_positions_count()
    {
        var source = Samples.Source(Roadmap + "  vertices:\n    a: [0, 0, 0]\n    b: [1, 0, 4]\n", null);
        Assert.Contains(source.ToProblem(null, default).Warnings, warning =>
            warning.Contains("several heights", StringComparison.Ordinal));
        AssertRefused(() => source.ToProblem(null, new(Motion: new())), "map", 7, "'z' gives a third coordinate");
    }

    [Theory]
    [InlineData("\"version\": 1,", "\"version\": 1, \"Directed\": true,", 1, "one-way")]
    [InlineData("\"version\": 1,", "\"version\": 1, \"graph\": {\"bidirectional\": false},", 1, "one-way")]
    [InlineData("\"edges\"", "\"edge\"", 6, "did you mean 'edges'?")]
    [InlineData("\"edges\"", "\"edges\": [], \"edges\"", 6, "given twice")]
    [InlineData("\"facing\": 270", "\"faceing\": 270", 4, "did you mean 'facing'?")]
    [InlineData("\"role\": \"endpoint\"", "\"roles\": [\"endpoint\"]", 5, "did you mean 'role'?")]
    [InlineData("\"role\": \"endpoint\"", "\"blocked\": true", 5, "'blocked'")]
    [InlineData("\"x\": 4,", "\"x\": 4, \"z\": 3,", 5, "third coordinate")]
    [InlineData("\"x\": 4,", "\"x\": 4, \"edges\": [\"home\"],", 5, "belongs in a site")]
    public void A_site_is_refused_for_what_would_change_its_answer(
        string sound,
        string wrong,
        int line,
        string cause) =>
        AssertRefused(
            () => Readings.OfSite(Readings.SiteText.Replace(sound, wrong, StringComparison.Ordinal)),
            "file",
            line,
            cause);

    [Theory]
    [InlineData(
        "\"version\": 1,",
        "\"version\": 1, \"id\": \"hall\", \"directed\": false, \"edge_count\": 3,",
        "id",
        "directed",
        "edge_count")]
    [InlineData("\"y\"", "\"_id\": 7, \"z\": 1.2, \"note\": \"\", \"y\"", "_id", "note", "z")]
    public void Anything_else_in_a_site_is_named_once(string sound, string added, params string[] keys)
    {
        var reading = Readings.OfSite(Readings.SiteText.Replace(sound, added, StringComparison.Ordinal));
        Assert.Equal(Readings.OfSite(Readings.SiteText).Content, reading.Content);
        AssertNamed(reading, keys);
    }

    [Theory]
    [InlineData("{\"agents\": [{\"path\": [[0,0]],\n\"atGoal\": \"vanish\"}]}", 2, "belongs in a plan")]
    [InlineData("{\"agents\": [{\"path\":\n[[0,0,1]]}]}", 2, "third coordinate")]
    [InlineData("schedule:\n  a:\n  - {x: 0, y: 0, time: 0}\n", 3, "did you mean 't'?")]
    [InlineData("schedule:\n  a:\n  - {x: 0, y: 0, z: 0, t: 0}\n  - {x: 0, y: 0, z: 1, t: 1}\n", 4, "third coordinate")]
    [InlineData("Agent 0: (0,0,0)->(0,1,0)\n", 1, "third coordinate")]
    [InlineData("0:(0,0,2),\n", 1, "third coordinate")]
    [InlineData("Agent 0: (0,0,0)->(0,1,1.5)\n", 1, "whole steps")]
    public void A_plan_is_refused_for_what_would_change_it(string text, int line, string cause) =>
        AssertRefused(() => Readings.OfPlan(text), "file", line, cause);

    [Theory]
    [InlineData("schedule:\n  a:\n  - {x: 0, y: 0, t: 0}\n  - {x: 1, y: 0, t: 10000001}\n", 4)]
    [InlineData("Agent 0: (0,0,0)->(0,1,1e30)\n", 1)]
    [InlineData("agents,path\n1,6000000w6000000wr\n", 2)]
    public void One_path_has_a_limit(string text, int line) =>
        AssertRefused(() => Readings.OfPlan(text), "file", line, "limit of 10000000 steps for one agent");

    [Fact]
    public void Every_limit_that_is_hit_is_named()
    {
        Assert.Single(Readings.OfPlan(Nested(Limits.Nesting)).Warnings);
        AssertRefused(() => Readings.OfPlan(Nested(Limits.Nesting + 1)), "file", 1, "limit of 64");
        AssertRefused(
            () => Readings.OfPlan("{\"agents\": [{\"path\": [[0, 3000000000]]}]}"), "file", 1, "limit of 2147483647");
        AssertRefused(
            () => Readings.OfProblem(string.Concat(Enumerable.Repeat("A title\n", 150)) + Samples.MovingAiMap),
            "map",
            1,
            "limit of 100 title lines");
        var many =
            Readings.OfProblem(Grid + string.Concat(Enumerable.Range(0, 500).Select(key => $"key{key}: 1\n"))).Warnings;
        Assert.Equal(
            (Limits.Warnings + 1, true),
            (many.Count, many[^1].Contains("limit of 100 warnings", StringComparison.Ordinal)));

        static string Nested(int depth) =>
            $"{{\"notes\": {new string('[', depth - 1)}{new string(']', depth - 1)}, \"agents\": [{{\"path\": [[0, "
            + $"0]]}}]}}";
    }

    [Theory]
    [InlineData("image: hall.pgm\nresolution: 0.05\n", "a ROS occupancy map")]
    [InlineData("P5\n4 2\n255\n", "a PGM image")]
    [InlineData("<!DOCTYPE html><html><body>Not found</body></html>", "a web page")]
    [InlineData(
        "{\"actionModel\": \"MAPF_T\", \"teamSize\": 2, \"actualPaths\": []}",
        "League of Robot Runners result")]
    [InlineData("3\n17\n4\n60\n", "a list of single numbers")]
    [InlineData("pickup,delivery\nrack,dock\n", "a table of pickups and deliveries")]
    [InlineData("cart,0,0,3,1\n", "a table with no header")]
    [InlineData("name,start,goal\ncart,a,b\n", "a table of starts and goals")]
    [InlineData(Readings.SiteText, "this is a site")]
    [InlineData("Dear team\n", "plain text")]
    public void A_file_that_is_no_map_is_told_what_it_looks_like(string text, string looks)
    {
        var fault = Assert.Throws<InputException>(() => new ProblemSource(Samples.File(text), null));
        Assert.Contains(looks, fault.Cause, StringComparison.Ordinal);
    }

    private static void AssertNamed(Reading reading, string[] keys) =>
        Assert.Equal(
            keys.Order(StringComparer.Ordinal),
            reading.Warnings.Select(warning => warning.Split('\'')[1]).Order(StringComparer.Ordinal));
}
