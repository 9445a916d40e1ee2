namespace DistributedMapf.Cli.Tests;

/// <summary>
/// What a new user types, through the real program: the exit code, a field of the JSON, and what standard error says.
/// </summary>
[Trait("Needs", "Processes")]
public sealed class OrdinaryInputTests : CommandTest
{
    private const string Deliver = "deliver site tasks --agents 1";
    private const string Cart = "agents: [{name: cart, start: [0, 1], goal: [5, 1]}]\n";
    private const string Nodes =
        "<node id='a'><data key='x'>0</data><data key='y'>0</data></node><node id='b'><data key='x'>3</data><data "
        + "key='y'>0</data>";

    private const string Site = """
        {"format": "dmapf-site", "nodes": [{"id": "home", "x": 0, "y": 1, "role": "parking", "facing": 0},
        {"id": "hub", "x": 0, "y": 0},
        {"id": "rack", "x": 0, "y": -2, "role": "pickup"}, {"id": "dock", "x": 3, "y": 0, "role": "delivery"}],
        "edges": [["home", "hub"], ["hub", "rack"], ["hub", "dock"]]}
        """;

    /// <summary>The way round the shelf in the middle row takes 7 steps.</summary>
    private static readonly Dictionary<string, string> Usual = new()
    {
        ["map"] = "type octile\nheight 3\nwidth 6\nmap\n......\n..@@..\n......\n",
        ["scen"] = "version 1\n0\tmap\t6\t3\t0\t1\t5\t1\t0\n",
        ["site"] = Site,
        ["tasks"] = "pickup,delivery\nrack,dock\n",
    };

    [Theory]
    [InlineData("solve in", Cart + "map:\n  dimensions: [6, 3]\n  obstacle: [[2, 1]]\n", "in:4: 'obstacle'")]
    [InlineData(
        "validate in --plan plan", Cart + "map:\n  dimensions: [6, 3]\n  obstacle: [[2, 1]]\n", "in:4: 'obstacle'")]
    [InlineData(
        "solve in", Cart + "map:\n  dimensions: [6, 3]\nobstacles: [[2, 1]]\n", "in:4: 'obstacles' belongs in 'map'")]
    [InlineData(
        "solve in",
        Cart + "map: {dimensions: [6, 3]}\ndynamic_obstacles: {walker: [{x: 2, y: 1, t: 2}]}\n",
        "in:3: 'dynamic_obstacles'")]
    [InlineData(
        "solve in --moves 8",
        "<root><grid><row>0 0</row></grid>\n<dynamicobstacles><obstacle id='1'/></dynamicobstacles></root>",
        "in:2: 'dynamicobstacles'")]
    [InlineData(
        "solve in --radius 0.2",
        "<graphml><key id='x' attr.name='x'/><key id='y' attr.name='y'/><key id='h' attr.name='z'/><graph>"
            + Nodes
            + "\n<data key='h'>4</data></node></graph><agent start_id='0' goal_id='1'/></graphml>",
        "in:2: 'z' gives a third coordinate")]
    [InlineData("deliver in tasks --agents 1", "{\"directed\": true, \"nodes\": []}", "in:1: 'directed'")]
    [InlineData(
        "validate map scen --plan in",
        "schedule:\n  cart:\n  - {x: 0, y: 1, t: 0}\n  - {x: 1, y: 1, t: 150000000}\n",
        "in:4: this path has more than the limit of 10000000 steps")]
    public async Task What_would_change_the_answer_is_refused_by_name(string command, string text, string message)
    {
        var exit = (await RunAsync(command, "in", text)).Expect(2);

        Assert.Contains(message, exit.Error, StringComparison.Ordinal);
        Assert.Contains(message, Text(exit.Json, "error"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "solve in",
        "in",
        "map: {dimensions: [6, 3]}\nagents: [{start: [0, 1], goal: [5, 1], waypoints: [[2, 0]]}]\n",
        "cost",
        5,
        "'waypoints'")]
    [InlineData(Deliver, "tasks", "pickup,delivery,relese\nrack,dock,1000\n", "makespan", 1140, "'relese'")]
    [InlineData(Deliver, "tasks", "pickup,delivery,released by\nrack,dock,1000\n", "makespan", 140, "'released by'")]
    [InlineData(Deliver, "tasks", "pickup,delivery,quantity\nrack,dock,4\n", "delivered", 1, "'quantity'")]
    [InlineData(Deliver, "tasks", "Order,Pickup Location,Delivery Location\n17,rack,dock\n", "delivered", 1, "'Order'")]
    [InlineData(
        Deliver,
        "tasks",
        "pickup,delivery,release\nrack,dock,14:20\nrack,dock,14:00\n",
        "makespan",
        1340,
        null)]
    [InlineData("solve map in", "in", "robot,start x,start y,goal x,goal y\ncart,0,1,5,1\n", "cost", 7, null)]
    [InlineData("solve map in", "in", "[{\"name\": \"cart\", \"start\": [0, 1], \"goal\": [5, 1]}]", "cost", 7, null)]
    [InlineData("solve in scen", "in", "0,0,0,0,0,0\n0,0,1,1,0,0\n0,0,0,0,0,0\n", "cost", 7, null)]
    [InlineData(
        "solve in",
        "in",
        "{agents: [{goal: [5, 1], start: [0, 1]}], map: {dimensions: [6, 3], obstacles: [[2, 1]]}}",
        "cost",
        7,
        null)]
    [InlineData(
        "solve in scen",
        "in",
        "<?xml version=\"100\" ?><root><grid><row>000000</row><row>001100</row><row>000000</row></grid></root>",
        "cost",
        7,
        null)]
    [InlineData("solve map in", "in", "0\tmap\t0\t0\t0\t1\t5\t1\t0.0\n", "cost", 7, null)]
    [InlineData("solve map in", "in", "map_file=map\nagents=1\nrandom_problem=0\n0,1,5,1\n", "cost", 7, null)]
    [InlineData("solve in", "in", "2 4\n. @ . .\n. . . .\n1\n0 0 0 3\n", "cost", 5, null)]
    [InlineData("graph in", "in", "Agent 0:(1,0,0)->(1,1,2)->\nAgent 1:(0,0,0)->\n", "agents", 2, null)]
    [InlineData("graph in", "in", "0:(0,1,Y_PLUS),\n1:(0,1,X_PLUS),\n2:(1,1,X_PLUS),\n", "agents", 1, "'heading'")]
    [InlineData("solve map scen --corridors starts-and-goals", "in", "", "cost", 7, null)]
    [InlineData("solve map scen --corridors startsandgoals", "in", "", "cost", 7, null)]
    [InlineData(
        "solve map scen -o out.yaml",
        "in",
        "",
        "cost",
        7,
        "out.yaml: this file gets JSON, though its name says YAML; for YAML, add --format libmrp")]
    [InlineData("solve map scen -o out.yaml --format libmrp", "in", "", "cost", 7, null)]
    [InlineData("generate tasks site -k 3 -o out.xlsx", "in", "", "tasks", 3, "gets CSV")]
    [InlineData(
        "solve in",
        "in",
        "roadmap: {undirected: yes, vertices: {a: [0, 0], b: [4, 4], c: [0, 4], d: [4, 0]}, edges: [[a, b], [c, "
        + "d]]}\nagents: [{start: a, goal: b}]\n",
        "cost",
        1,
        "cross")]
    [InlineData("solve in", "in", "2 2\n..\n..\n4\n0 0 0 1\n0 1 1 1\n1 1 1 0\n1 0 0 0\n", "cost", 4, "rotation")]
    [InlineData("graph in", "in", "0:(0,0),(1,0),(1,1),(0,1),\n1:(1,0),(1,1),(0,1),(0,0),\n", "agents", 4, "rotation")]
    public async Task An_ordinary_file_is_read_and_what_it_loses_is_said_once(
        string command,
        string name,
        string text,
        string field,
        int value,
        string? warning)
    {
        var exit = (await RunAsync(command, name, text)).Expect(0);

        Assert.Equal(value, Number(exit.Json, field));
        AssertWarns(exit, warning);
    }

    [Theory]
    [InlineData(Deliver)]
    [InlineData(Deliver + " --silos 1")]
    [InlineData("view site tasks")]
    [InlineData("generate tasks site -o more.csv")]
    public async Task Every_command_that_reads_a_site_names_what_it_skips(string command) =>
        AssertWarns(
            (await RunAsync(command, "site", Site.Replace("facing", "heading", StringComparison.Ordinal))).Expect(0),
            "site:1: 'heading'");

    [Theory]
    [InlineData("validate map in --plan plan", 3)]
    [InlineData("view map in", 0)]
    [InlineData("view map in --plan plan", 0)]
    [InlineData("convert map in -o out.yaml", 0)]
    [InlineData("run map in --out out", 0)]
    public async Task Every_command_that_reads_robots_names_what_it_skips(string command, int code) =>
        AssertWarns(
            (await RunAsync(command, "in", "sx,sy,gx,gy,battery\n0,1,5,1,80\n")).Expect(code),
            "in:1: 'battery'");

    [Theory]
    [InlineData("validate")]
    [InlineData("view")]
    public async Task Edges_that_cross_are_no_danger_to_a_continuous_plan(string command)
    {
        const string Crossing = """
            roadmap: {undirected: yes, vertices: {a: [0, 0], b: [4, 4], c: [0, 4], d: [4, 0]}, edges: [[a, b], [c, d]]}
            agents: [{start: a, goal: b}]
            """;

        AssertWarns((await RunAsync("solve in --radius 0.3 -o discs.json", "in", Crossing)).Expect(0), null);
        AssertWarns((await RunAsync($"{command} in --plan discs.json", "in", Crossing)).Expect(0), null);
    }

    [Fact]
    public async Task Tasks_come_from_a_workbook()
    {
        await File.WriteAllBytesAsync(
            Files["book"],
            Workbooks.Of(("Monday", [["Pickup", "Delivery", "Release"], ["rack", "dock", 60]])));

        Assert.Equal(
            200,
            Number((await RunAsync("deliver site book --agents 1", "in", "")).Expect(0).Json, "makespan"));
    }

    [Fact]
    public async Task Nesting_past_the_limit_names_it()
    {
        var exit = await RunAsync(
            "validate map scen --plan in", "in", $"{{\"notes\": {new string('[', 80)}{new string(']', 80)}}}");

        Assert.Contains("limit of 64", exit.Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Reading_a_file_that_never_ends_stops_at_the_time_limit()
    {
        // The pipe gives more than counts as large, and is then held open for as long as the program runs.
        const string Script =
            "mkfifo pipe; (yes ........ | head -c 20000000; exec sleep 600) > pipe 2>&1 & \"$0\" solve pipe "
            + "--time-limit 0.2 --json; code=$?; kill $!; exit $code";

        var exit = (await Child.RunAsync("sh", ["-c", Script, Child.Dmapf], folder: Files.Folder)).Expect(4);

        Assert.Equal("timeout", Text(exit.Json, "status"));
        Assert.Contains("while the input was being read", exit.Error, StringComparison.Ordinal);
    }

    private static void AssertWarns(Exit exit, string? warning)
    {
        var said = exit.Error.Split('\n')
            .Where(line => line.StartsWith("dmapf: warning: ", StringComparison.Ordinal))
            .Select(line => line["dmapf: warning: ".Length..])
            .ToList();
        Assert.Equal(said, exit.Json.GetProperty("warnings").EnumerateArray().Select(item => item.GetString()));
        Assert.Equal(warning is null ? 0 : 1, said.Count);
        Assert.Contains(warning ?? "", string.Concat(said), StringComparison.Ordinal);
    }

    private Task<Exit> RunAsync(string command, string name, string text)
    {
        foreach (var (usual, content) in Usual)
            Files.Write(usual, content);
        Files.Write("plan", "Agent 0: (1,0)->(1,1)\n");
        Files.Write(name, text);
        var searches = command.Split(' ')[0] is "solve" or "run";
        return Dmapf(searches ? $"{command} --json {Unhurried}" : $"{command} --json");
    }
}
