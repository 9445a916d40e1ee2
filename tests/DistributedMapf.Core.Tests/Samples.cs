using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>One problem on a grid that is not square, one on a roadmap, and their plans, in every format.</summary>
internal static class Samples
{
    public const string MovingAiMap = "type octile\nheight 2\nwidth 4\nmap\n....\n@.@.\n";
    public const string Scenario =
        "version 1\n0\tmy map.map\t4\t2\t0\t0\t3\t1\t3.41421356\n1\tmy map.map\t4\t2\t1\t1\t0\t0\t1.5\n";

    public const string Yaml = """
        map:
          dimensions: [4, 2]
          obstacles:
            - !!python/tuple [0, 1]
            - [2, 1]  # a shelf
        agents:
          - name: "0"
            start: &corner [0, 0]
            goal: [3, 1]
          - name: 1
            start: [1, 1]
            potentialGoals: [*corner]

        """;

    public const string GraphMl = """
        <?xml version="1.0" encoding="UTF-8"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          <key id="key0" for="node" attr.name="coords"/>
          <graph edgedefault="directed">
            <node id="quai"><data key="key0">0,0</data></node>
            <node id="allée"><data key="key0">1.5,2</data></node>
            <edge source="quai" target="allée"><data key="key1">1</data></edge>
          </graph>
        </graphml>

        """;

    public static readonly Agent[] Agents = [new("0", new(0, 0), new(3, 1)), new("1", new(1, 1), new(0, 0))];

    public static readonly Place[][] Paths =
    [
        [new(0, 0), new(1, 0), new(2, 0), new(3, 0), new(3, 1)],
        [new(1, 1), new(1, 1), new(1, 0), new(0, 0)],
    ];

    public static readonly Dictionary<string, (string Map, string? Agents)> Grids = new()
    {
        ["movingai"] = (MovingAiMap, Scenario),
        ["comma"] = ("2,4\n....\n@.@.\n", "2\n0,0,1,3,\n1,1,0,0,\n"),
        ["libmrp"] = (Yaml, null),
        ["ccbs"] = (
            "<?xml version=\"1.0\" ?>\n<root><map><width>4</width><height>2</height><grid>\n<row>0 0 0 0</row>\n<row>1 "
            + "0 1 0</row>\n</grid></map></root>\n",
            "<root>\n<agent start_i=\"0\" start_j=\"0\" goal_i=\"1\" goal_j=\"3\"/>\n<agent start_i=\"1\" "
            + "start_j=\"1\" goal_i=\"0\" goal_j=\"0\"/>\n</root>\n"),
    };

    public static readonly Dictionary<string, (string Map, string? Agents)> Roadmaps = new()
    {
        ["libmrp"] = (
            "roadmap:\n  undirected: False\n  allow_wait_actions: True\n  vertices:\n    quai: [0, 0]\n    allée: "
            + "[1.5, 2]\n  edges:\n    - [quai, allée]\nagents:\n  - start: quai\n    goal: allée\n",
            null),
        ["graphml"] = (GraphMl, "<root>\n<agent start_id=\"0\" goal_id=\"1\"/>\n</root>\n"),
    };

    public static readonly Dictionary<string, string> Plans = new()
    {
        ["json"] = "{\"format\": \"dmapf-plan\", \"version\": 1, \"agents\": [\n{\"path\": "
            + "[[0,0],[1,0],[2,0],[3,0],[3,1]]},\n{\"path\": [[1,1],[1,1],[1,0],[0,0]]}]}\n",
        ["paths"] = "Agent 0: (0,0)->(0,1)->(0,2)->(0,3)->(1,3)->\nAgent 1:(1,1)->(1,1)->(0,1)->(0,0)\n",
        ["lacam"] =
            "agents=2\nsolved=1\nmakespan=4\nsolution=\n"
            + "0:(0,0),(1,1),\n1:(1,0),(1,1),\n2:(2,0),(1,0),\n3:(3,0),(0,0),\n4:(3,1),(0,0),\n",
        ["libmrp"] =
            "statistics:\n  cost: 7\nschedule:\n  agent1:\n    - {x: 1, y: 1, t: 0}\n    - {x: 1, y: 0, t: "
            + "2}\n    - {x: 0, y: 0, t: 3}\n  agent0:\n"
            + "    - {x: 0, y: 0, t: 0}\n    - {x: 1, y: 0, t: 1}\n    - {x: 2, y: 0, t: 2}\n    - {x: 3, y: 0, t: "
            + "3}\n    - {x: 3, y: 1, t: 4}\n",
        ["submission"] = "map_name,agent_count,solution_plan\nroom,2,\"3rd\nwul\"\n",
        ["download"] = "\"agents\",\"solution_cost\",\"path\"\n\"1\",\"4\",\"rrru\"\n\"2\",\"7\",\"rrru\nwdl\"\n",
    };

    public static InputFile File(string text, string name = "file") =>
        new(name, System.Text.Encoding.UTF8.GetBytes(text));

    public static ProblemSource Source(string map, string? agents) =>
        new(File(map, "map"), agents is null ? null : File(agents, "agents"));

    public static ProblemSource Source() => Source(MovingAiMap, Scenario);

    public static void AssertIsTheGrid(ProblemSource source)
    {
        Assert.Equal(
            (4, 2, 6, false, false),
            (
                source.Map.Width,
                source.Map.Height,
                source.Map.PlaceCount,
                source.Map.IsFree(new(0, 1)),
                source.Map.IsFree(new(2, 1))));
        Assert.Equal(
            Agents.Select(agent => (agent.Start, agent.Goal)),
            source.ToProblem(null, default).Agents.Select(agent => (agent.Start, agent.Goal)));
    }

    public static void AssertIsTheRoadmap(ProblemSource source)
    {
        var (_, start, goal) = Assert.Single(source.ToProblem(null, default).Agents);
        Assert.Equal(("quai", "allée", new Point(1.5, 2)), (start.Name, goal.Name, source.Map.PositionOf(goal)));
        Assert.Equal((1, 0), (source.Map.Successors[0].Length, source.Map.Successors[1].Length));
    }

    public static void AssertIsThePlan(Plan plan) =>
        Assert.Equal(Paths, Enumerable.Range(0, plan.Names.Count).Select(agent => plan.PathOf(agent).ToArray()));
}
