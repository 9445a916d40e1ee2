namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class ReplanTests : CommandTest
{
    private const string Replan = "simulate graph.json --replan --map floor.map";

    /// <summary>The fast robot follows the slow one along the top row, unless it takes the bottom one.</summary>
    public ReplanTests()
    {
        Files.Write("floor.map", "type octile\nheight 2\nwidth 8\nmap\n........\n........\n");
        Files.Write("graph.json", """
            {"format": "dmapf-graph", "version": 1, "kind": "tpg", "model": "strict", "agents": [
              {"name": "slow", "route": [[5, 0], [6, 0], [7, 0]], "times": [0, 1, 2]},
              {"name": "fast", "route": [[0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [5, 0], [5, 1]],
               "times": [0, 1, 2, 3, 4, 5, 6]}],
             "edges": [[0, 1, 1, 5]]}
            """);
        Files.Write(
            "delays.json",
            """{"format": "dmapf-delays", "version": 1, "stopped": [[1, 2, 3, 4, 5, 6, 7, 8, 9, 10], []]}""");
    }

    [Theory]
    [InlineData("--workers 1")]
    [InlineData("--workers 2")]
    [InlineData("--silos 2")]
    public async Task A_run_under_recorded_delays_is_measured_and_traced(string where)
    {
        var run = (await Dmapf($"{Replan} --delays delays.json --trace run.json --json {where}")).Expect(0).Json;

        string[] fields = ["seeds", "tpg", "ideal", "replan", "replanImprovement"];
        Assert.Equal([1, 12, 9, 9, 1], fields.Select(field => run.GetProperty(field).GetDouble()));
        var trace = PlanFile.Read(Files["run.json"]);
        Assert.Equal(["slow", "fast"], trace.Names);
        Assert.Equal(18, trace.Cost);
    }

    [Fact]
    public async Task A_run_too_long_to_trace_keeps_its_figures()
    {
        (await Dmapf($"solve {Example} -k 10 --rotations forbid -o plan.json {Unhurried}")).Expect(0);
        (await Dmapf("graph plan.json -o graph.json")).Expect(0);
        File.Copy(Repository.PathOf("examples/warehouse.map"), Files["floor.map"], overwrite: true);

        var run = await Dmapf($"{Replan} --delay-share 1 --delay-chance 0.99 --delay-steps 10000 --trace run.json");

        Assert.StartsWith("new routes win back", run.Expect(0).Output, StringComparison.Ordinal);
        Assert.Contains("run.json is not written", run.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(Files["run.json"]));
    }

    [Theory]
    [InlineData("", @"replan +new routes win back .* \(4 runs")]
    [InlineData("--replan-seeds 2", @"replan +new routes win back .* \(2 runs")]
    [InlineData("--delay-steps 10000", "replan +left out")]
    public async Task Run_reports_new_routes_unless_they_would_take_long(string flags, string line)
    {
        var run = await Dmapf($"run {Example} -k 20 --out out {Unhurried} {flags}".TrimEnd());

        Assert.Matches(line, run.Expect(0).Output);
    }

    [Fact]
    public async Task Recorded_delays_need_no_new_routes()
    {
        var run = (await Dmapf("simulate graph.json --delays delays.json --json")).Expect(0).Json;

        Assert.Equal((1, 12), (Number(run, "seeds"), Number(run, "tpg")));
        Assert.False(run.TryGetProperty("replan", out _));
    }

    [Fact]
    public async Task A_robot_that_stops_for_good_is_named_and_the_other_arrives()
    {
        var run = (await Dmapf($"{Replan} --breakdown slow@1 --delay-share 0 --seeds 1")).Expect(0);

        Assert.Matches(
            @"^robots that never arrive: 2 in the planned order, 2 first come first served, 1 with new routes \(.*\)\n"
            + @"  broken down: slow\n$",
            run.Output);
    }

    [Theory]
    [InlineData("""{"format": "dmapf-delays", "version": 1, "stopped": [[1], [2""", "bad.json:1: the JSON is damaged")]
    [InlineData("{\"stopped\":\n[[], [], []]}", "bad.json:2: the delays are for 3 agents, but graph.json has 2")]
    [InlineData("""{"stopped": []}""", "bad.json:1: the delays are for 0 agents")]
    [InlineData("{\"stopped\": [[],\n[0]]}", "bad.json:2: agent 1 is stopped in step 0, but steps count from 1")]
    [InlineData("""{"stopped": [[1.5], []]}""", "bad.json:1: a step must be a whole number")]
    [InlineData("""{"stopped": [[99999999999], []]}""", "bad.json:1: a step must be a whole number")]
    [InlineData("""{"stopped": [["3"], []]}""", "bad.json:1: a step must be")]
    [InlineData("""{"stopped": [3, 4]}""", "bad.json:1: the steps of agent 0 must be an array")]
    [InlineData("""{"stopped": null}""", "bad.json:1: stopped must be an array")]
    [InlineData("""{"format": "dmapf-delays", "version": 1}""", "bad.json:1: a delay file needs \"stopped\"")]
    [InlineData("""{"version": 2, "stopped": [[], []]}""", "bad.json:1: the file has version 2")]
    [InlineData("""{"format": "dmapf-plan", "version": 1, "agents": []}""", "bad.json:1: this is a 'dmapf-plan' file")]
    [InlineData("", "bad.json")]
    public async Task A_damaged_or_mismatched_delay_file_is_refused_and_nothing_is_traced(string text, string message)
    {
        Files.Write("bad.json", text);

        var run = (await Dmapf($"{Replan} --delays bad.json --trace run.json")).Expect(2);

        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(Files["run.json"]));
    }

    [Theory]
    [InlineData("simulate graph.json --replan", "--replan needs the map")]
    [InlineData("simulate graph.json --trace run.json", "--trace is for runs with new routes; add --replan")]
    [InlineData(Replan + " --delays delays.json --delay-steps 3", "--delay-steps has no use")]
    [InlineData(Replan + " --delays delays.json --trace delays.json", "--trace would replace this input")]
    [InlineData(Replan + " --lookahead 0", "the lookahead must be 1 to 1000 places, not 0")]
    [InlineData(Replan + " --effort -1", "the effort must be 0 to 1000, not -1")]
    [InlineData(Replan + " --breakdown slow", "--breakdown takes a name and a step")]
    [InlineData(Replan + " --breakdown other@3", "the graph has no such agent")]
    [InlineData(Replan + " --breakdown slow@0", "a breakdown must be in step 1 or later")]
    [InlineData(Replan + " --breakdown slow@2,slow@3", "agent slow breaks down twice")]
    [InlineData("simulate graph.json --replan --map small.map", "graph.json:2: the graph does not fit small.map")]
    [InlineData("simulate graph.json --replan --map delays.json", "this is a delay file, not a map")]
    public async Task Flags_that_do_not_fit_are_refused(string line, string message)
    {
        Files.Write("small.map", "type octile\nheight 1\nwidth 2\nmap\n..\n");

        Assert.Contains(message, (await Dmapf(line)).Expect(2).Error, StringComparison.Ordinal);
    }
}
