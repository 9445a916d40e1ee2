namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class BadInputTests : CommandTest
{
    public BadInputTests()
    {
        const string Header = "type octile\nheight 2\nwidth 3\nmap\n";
        Files.Write("a.map", Header + "..@\n...\n");
        Files.Write("ragged.map", Header + "...\n..\n");
        Scenario("a", "0 0 2 1", "2 1 0 0");
        Scenario("wall", "0 0 2 1", "2 0 0 0");
        Scenario("starts", "0 0 2 1", "0 0 1 1");
        Scenario("goals", "0 0 2 1", "1 0 2 1");
        Files.Write("crash.txt", "Agent 0: (0,0)->(0,1)->(0,2)->\nAgent 1: (0,2)->(0,1)->(0,0)->\n");
        Files.Write("cut.json", "{\"format\": \"dmapf-graph\", \"version\": 1,\n\"agents\": [");
        Files.Write("typo.json", "{\n  \"port\": 11111,\n  \"prot\": 1\n}");

        void Scenario(string name, params string[] rows) =>
            Files.Write($"{name}.scen", $"version 1\n{string.Concat(rows.Select(row => $"0 a.map 3 2 {row} 0\n"))}");
    }

    [Theory]
    [InlineData("solve none.map a.scen", "none.map: no such file")]
    [InlineData("solve ragged.map a.scen", "ragged.map:6: this row has 2 cells")]
    [InlineData("solve a.map wall.scen", "wall.scen:3: agent 1 starts at [2, 0], which is a blocked cell")]
    [InlineData("run a.map starts.scen --out out", "starts.scen:3: agents 0 and 1 both start")]
    [InlineData("solve a.map goals.scen", "goals.scen:3: agents 0 and 1 both have their goal")]
    [InlineData("solve a.map a.scen -k 3", "a.scen:3: 3 agents were asked for")]
    [InlineData("graph crash.txt -o out", "crash.txt:1: agents 0 and 1 collide")]
    [InlineData("graph crash.txt -o out --silos 2", "crash.txt:1: agents 0 and 1 collide")]
    [InlineData("simulate cut.json", "cut.json:2:")]
    [InlineData("silo --config typo.json", "typo.json:3: there is no setting 'prot'")]
    [InlineData("silo --port 70000", "--port: port must be 1 to 65535")]
    [InlineData("solve a.map a.scen -k many", "-k takes a whole number, not 'many'")]
    [InlineData("solve a.map a.scen --time-limit 0", "the time limit must be more than 0")]
    [InlineData("solve a.map a.scen --time-limit NaN", "--time-limit takes a number")]
    [InlineData("solve a.map a.scen --memory-limit 2X", "--memory-limit takes a size")]
    [InlineData("solve a.map a.scen --solver 1", "--solver takes one of auto|")]
    [InlineData("solve a.map --fast", "there is no option '--fast'")]
    [InlineData("solve a.map a.scen --silos 0", "the number of silos must be 1 to")]
    [InlineData("solve a.map a.scen --detach", "--detach needs a cluster")]
    [InlineData("solve a.map a.scen --silos 2 --cluster 127.0.0.1:1", "cannot go with a cluster")]
    [InlineData("solve a.map a.scen --cluster nowhere", "must be HOST:PORT")]
    [InlineData("solve a.map a.scen -o a.map/plan.json", "is a file and not a folder")]
    [InlineData("solve a.map a.scen -o a.scen", "a.scen: --output would replace this input")]
    [InlineData("solve a.map a.scen -o out --report ./out", "./out: --report would replace the file of --output")]
    [InlineData("graph crash.txt -o crash.txt", "crash.txt: --output would replace this input")]
    [InlineData(
        "convert a.map a.scen --plan crash.txt --to lacam -o crash.txt",
        "crash.txt: --output would replace this input")]
    [InlineData(
        "convert a.map a.scen --to movingai -o out --scenario out",
        "--scenario would replace the file of --output")]
    [InlineData("generate scenario a.map -k 2 -o a.map", "a.map: --output would replace this input")]
    [InlineData("run a.map a.scen", "--out DIR")]
    [InlineData("run a.map a.scen --out out --rotations allow", "run always forbids rotations")]
    [InlineData("run a.map a.scen --out out --at-goal vanish", "cannot let them vanish")]
    [InlineData("graph crash.txt --explain 0,5", "two different agents of the plan")]
    [InlineData("run a.map a.scen --out out --model lockstep", "use the strict model")]
    [InlineData("generate scenario a.map -k 6 -o out", "room for 1 to 5 agents")]
    [InlineData("generate map --width 100000 --height 100000 -o out", "a map needs 1 to")]
    [InlineData("jobs list", "--cluster HOST:PORT")]
    [InlineData("plan", "see 'dmapf --help'")]
    public async Task It_exits_2_with_one_line_that_names_the_cause(string line, string message)
    {
        var exit = (await Dmapf(line)).Expect(2);

        Assert.Contains(message, Assert.Single(exit.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Equal("", exit.Output);
        Assert.False(Path.Exists(Files["out"]));
    }

    [Fact]
    public async Task With_json_the_error_is_one_object_too()
    {
        var json = (await Dmapf("solve a.map wall.scen --json")).Expect(2).Json;

        Assert.Equal(("wall.scen", 3), (Text(json, "file"), Number(json, "line")));
    }

    [Theory]
    [InlineData("-o /dev/full")]
    [InlineData("--json >/dev/full")]
    public async Task A_full_disk_exits_1(string output)
    {
        var exit = (await Child.RunAsync(
            "sh", ["-c", $"\"$0\" solve a.map a.scen {output}", Child.Dmapf], folder: Files.Folder)).Expect(1);

        Assert.DoesNotContain("   at ", exit.Error, StringComparison.Ordinal);
    }
}
