using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>Maps, robots and plans as people type them and as other tools write them.</summary>
public class TypedFileTests : FileTest
{
    [Theory]
    [InlineData("....\n#.#.\n")]
    [InlineData("0000\n1010\n")]
    [InlineData("0,0,0,0\n1,0,1,0\n")]
    [InlineData("Hall 3\n# Shelves are 1.\n0;0;0;0;\n1;0;1;0;\n")]
    [InlineData("0,1,2,3\n0E+00,0,0,0\n1,0,1,0\n")]
    [InlineData("[[0,0,0,0],[1,0,1,0]]")]
    [InlineData("[\n  [0, 0, 0, 0],\n  [1, 0, 1, 0]\n]\n")]
    [InlineData(". . . .\n# . # .\n")]
    [InlineData("[[0, 0, 0, 0],\n [1, 0, 1, 0]]\n")]
    [InlineData("0.000e+00 0.000e+00 0.000e+00 0.000e+00\n1.000e+00 0.000e+00 1.000e+00 0.000e+00\n")]
    [InlineData("height 2\nwidth 4\nmap\n....\n#.#.\n")]
    [InlineData("####\n# Hall 3\n####\ntype octile\nheight 2\nwidth 4\nmap\n####\n....\n@.@.\n")]
    [InlineData("<?xml version=\"100\" ?>\n<roo1><map><wid1h>4</wid1h><grid "
        + "heigh1=\"4\"><row>0000</row><row>1010</row></grid></map></roo1>")]
    [InlineData("--- {map: {dimensions: [4, 2], obstacles: [[0, 1], {x: 2, y: 1}]}}")]
    [InlineData("{\n\t\"map\": {\"dimensions\": [4, 2], \"obstacles\": [[0, 1], [2, 1]]}\n}")]
    public void A_grid_is_read(string map) => Samples.AssertIsTheGrid(Samples.Source(map, Samples.Scenario));

    [Fact]
    public void A_bare_grid_of_any_shape_is_read_cell_for_cell()
    {
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var width = random.Next(2, 12);
            var density = random.NextDouble();
            var free = Enumerable.Range(0, width * random.Next(2, 6))
                .Select(_ => random.NextDouble() > density)
                .ToArray();
            var letters = random.Next(2) == 0 ? "01" : ".#";
            var gap = random.GetItems(["", ",", " ", "\t", ";"], 1)[0];
            var text = string.Join(
                '\n',
                free.Chunk(width).Select(row => string.Join(gap, row.Select(cell => letters[cell ? 0 : 1]))));

            var map = Samples.Source(text, null).Map;

            Assert.Equal((text, width, free.Length / width), (text, map.Width, map.Height));
            Assert.Equal(free, free.Select((_, cell) => map.IsFree(new(cell % width, cell / width))));
            Assert.Empty(map.Warnings);
        }
    }

    [Theory]
    [InlineData("....\n#.#\n", 2, "has 3 cells, but the grid's first row has 4")]
    [InlineData("####\n#.x#\n####\n", 2, "unknown cell 'x' at [2, 1]")]
    [InlineData("0,2,0,0,0,0,0,0,0\n0,0,0,0,0,0,0,0,0\n", 1, "unknown cell '2' at [1, 0]")]
    [InlineData("n/a,0,0\n1,0,1\n0,0,0\n", 1, "has the unknown cell 'n/a'")]
    [InlineData("XX..XX\n#....#\n......\n", 1, "has the unknown cell 'X'")]
    [InlineData("0,0,0\n1,,1\n", 2, "an empty cell")]
    public void A_wrong_bare_grid_is_refused_with_its_line(string text, int line, string cause) =>
        AssertRefused(() => Samples.Source(text, null), "map", line, cause);

    [Theory]
    [InlineData("name,start_x,start_y,goal_x,goal_y\ncart,0,0,3,1\nlift,1,1,0,0\n")]
    [InlineData("Robots of hall 3\n\nRobot ID;Start X;Start Y;Target X;Target Y\ncart;0;0;3;1\n;;;;\nlift;1,0;1;0;0\n")]
    [InlineData("agent\tstart row\tstart col\tgoal row\tgoal col\ncart\t0\t0\t1\t3\nlift\t1\t1\t0\t0\n")]
    [InlineData("| name | sx | sy | gx | gy |\n|---|--:|--:|--:|--:|\n| cart | 0 | 0 | 3 | 1 |\n| lift | 1 | 1 | 0 | "
        + "0 |\n")]
    [InlineData("id sx sy gx gy\ncart 0 0 3 1\nlift 1 1 0 0\n")]
    [InlineData("# name,x1,y1,x2,y2\ncart,0,0,3,1\n# The lift.\nlift,1,1,0,0\n")]
    [InlineData("No,Name,x,y,destinationX,destinationY\n7,cart,0,0,3,1\n8,lift,1,1,0,0\n")]
    [InlineData("Vehicle,From,To\ncart,\"(0, 0)\",\"3,1\"\nlift,(1,1),[0,0]\n")]
    [InlineData("name;Start position (row, col);Goal position (row, col)\ncart;0,0;1,3\nlift;1,1;0,0\n")]
    [InlineData(
        "[{\"name\":\"cart\",\"start\":[0,0],\"goal\":[3,1]},{\"name\":\"lift\",\"start\":[1,1],\"goal\":[0,0]}]")]
    [InlineData("{\"agents\": [{\"name\": \"cart\", \"start\": [0,0], \"goal\": [3,1]}, {\"name\": \"lift\", "
        + "\"start\": [1,1], \"goal\": [0,0]}]}")]
    [InlineData("robots:\n- {name: cart, start: [0, 0], goal: [3, 1]}\n- {name: lift, start: [1, 1], goal: [0, 0]}\n")]
    [InlineData("- name: cart\n  start: [0, 0]\n  goal: [3, 1]\n- name: lift\n  start: [1, 1]\n  goal: [0, 0]\n")]
    public void Robots_keep_their_names(string robots)
    {
        var source = Samples.Source(Samples.MovingAiMap, robots);
        Samples.AssertIsTheGrid(source);
        Assert.Equal(["cart", "lift"], source.ToProblem(null, default).Agents.Select(agent => agent.Name));
    }

    [Theory]
    [InlineData("0\tm.map\t0\t0\t0\t0\t3\t1\t0.0\n0\tm.map\t0\t0\t1\t1\t0\t0\t0.0\n")]
    [InlineData("id,map,w,h,sx,sy,gx,gy,length\n0,m,4,2,0,0,3,1,0\n0,m,4,2,1,1,0,0,0\n")]
    [InlineData("map_file=room.map\nagents=2\nseed=0\nrandom_problem=0\n0,0,3,1\n1,1,0,0\n")]
    [InlineData("#,start x,start y,goal x,goal y\n1,0,0,3,1\n2,1,1,0,0\n")]
    [InlineData("<root><agents number='2'><agent id='0' start.x='0' start.y='0' goal.x='3' goal.y='1'/><agent id='1' "
        + "start.x='1' start.y='1' goal.x='0' goal.y='0'/></agents></root>")]
    public void Other_tools_agents_are_read_with_no_warning(string agents)
    {
        Samples.AssertIsTheGrid(Samples.Source(Samples.MovingAiMap, agents));
        Assert.Empty(Readings.OfProblem(Samples.MovingAiMap, agents).Warnings);
    }

    [Fact]
    public void A_course_instance_holds_its_agents_with_the_row_first() =>
        Samples.AssertIsTheGrid(Samples.Source("2 4\n. . . .\n@ . @ .\n2\n0 0 1 3\n1 1 0 0\n", null));

    [Fact]
    public void Robots_on_a_roadmap_are_a_table_of_vertices() =>
        Samples.AssertIsTheRoadmap(Samples.Source(Samples.GraphMl, "Robot,Start Node,Goal Node\ncart,quai,allée\n"));

    [Theory]
    [InlineData("name,start_x,start_y,goal_x\ncart,0,0,3\n", 1, "no column for the goal y")]
    [InlineData("strat_x,start_y,goal_x,goal_y\n0,0,3,1\n", 1, "'strat_x'")]
    [InlineData("start_x,sx,start_y,goal_x,goal_y\n0,0,0,3,1\n", 1, "two columns give the start x")]
    [InlineData(
        "start_x,start_y,goal_x,goal_y\n0,0,3,1\n1,1,0.5,0\n", 3, "the goal x must be a whole number, not '0.5'")]
    [InlineData("start_x,start_y,start_z,goal_x,goal_y,goal_z\n0,0,0,3,1,2\n", 2, "'goal_z' gives a third coordinate")]
    [InlineData("start,goal\ndock,rack\n", 2, "must be a cell such as (3, 4)")]
    [InlineData(
        "version 1\nbucket,map,width,height,start y,start x,goal y,goal x,distance\n0,m,4,2,0,0,1,1,0\n",
        2,
        "in this order")]
    [InlineData("map_file=room.map\nagents=2\nrandom_problem=1\n", 3, "'random_problem'")]
    [InlineData("map_file=room.map\nagents=2\n0,0,3,1\n", 2, "the file lists 1")]
    public void Wrong_robots_are_refused_with_their_line(string text, int line, string cause) =>
        AssertRefused(() => Readings.OfProblem(Samples.MovingAiMap, text), "agents", line, cause);

    [Theory]
    [InlineData("Agent 0:(0,0,0)->(0,1,1)->(0,2,2)->(0,3,3)->(1,3,4)->\nAgent 1:(1,1,0)->(0,1,2)->(0,0,3.0)->\n", null)]
    [InlineData(
        "Agent 0:(0,0,0)->(1,0,1)->(2,0,2)->(3,0,3)->(3,1,4)->\nAgent 1:(1,1,0)->(1,0,2)->(0,0,3)->\n",
        "read as (x,y,time)")]
    [InlineData(
        "0:(0,0,X_PLUS),(1,1,X_PLUS),\n1:(1,0,X_PLUS),(1,1,Y_MINUS),\n"
        + "2:(2,0,E),(1,0,N),\n3:(3,0,E),(0,0,W),\n4:(3,1,180),(0,0,-90),\n",
        "'heading'")]
    public void A_plan_may_have_times_or_headings(string text, string? warning)
    {
        var plan = Samples.Source().ReadPlan(Samples.File(text), count: null);
        Samples.AssertIsThePlan(plan);
        Assert.Equal(
            warning is null ? [] : [true],
            plan.Warnings.Select(said => said.Contains(warning ?? "", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_name_that_looks_like_another_format_stays_a_name()
    {
        var plan = PlanFile.Read(
            Samples.File("{\"agents\": [{\"name\": \"<svg><html> levels: vertices:\", \"path\": [[0, 0]]}]}"),
            null);
        Assert.StartsWith("<svg>", plan.Names[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_scenario_guards_its_map_name_from_spreadsheets()
    {
        var text = new StringWriter();
        MovingAiScenario.Write(Samples.Source().ToProblem(null, default), "=cmd.map", text);
        Assert.Contains("\t'=cmd.map\t", text.ToString(), StringComparison.Ordinal);
        Samples.AssertIsTheGrid(Samples.Source(Samples.MovingAiMap, text.ToString()));
    }
}
