namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class SolveTests : CommandTest
{
    [Theory]
    [InlineData("--workers 1")]
    [InlineData("--silos 2")]
    public async Task Solve_prints_one_json_object_and_writes_an_optimal_plan(string where)
    {
        var files = Save("a", Instances.Corridor(4));
        var solved = (await Dmapf($"solve {files} -o plan.json --json {where} {Unhurried}")).Expect(0);

        Assert.Equal("", solved.Error);
        AssertHas(solved.Json, "seconds", "expanded", "counters", "reason", "makespan");
        Assert.Equal(
            ("optimal", 2, 20, 20),
            (
                Text(solved.Json, "status"),
                Number(solved.Json, "agents"),
                Number(solved.Json, "cost"),
                Number(solved.Json, "lowerBound")));
        var judged = (await Dmapf($"validate {files} --plan plan.json --json")).Expect(0).Json;
        Assert.True(judged.GetProperty("valid").GetBoolean());
        Assert.Equal(20, Number(judged, "cost"));
    }

    [Fact]
    public async Task Validate_takes_as_many_agents_as_a_plan_in_the_paths_form_has()
    {
        (await Dmapf($"solve {Example} -k 5 -o plan.txt --format paths {Unhurried}")).Expect(0);

        Assert.StartsWith("Agent 0:", File.ReadAllText(Files["plan.txt"]), StringComparison.Ordinal);
        Assert.StartsWith(
            "valid: 5 agents",
            (await Dmapf($"validate {Example} --plan plan.txt")).Expect(0).Output,
            StringComparison.Ordinal);
        Assert.Contains(
            "the plan has 5 agents",
            (await Dmapf($"validate {Example} --plan plan.txt -k 6")).Expect(3).Output,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Validate_names_the_agents_place_and_time_of_a_collision()
    {
        var files = Save(
            "a",
            new(Map.Grid(3, 1, [true, true, true]), [new("0", new(0, 0), new(2, 0)), new("1", new(2, 0), new(0, 0))]));
        Files.Write("plan.txt", "Agent 0: (0,0)->(0,1)->(0,2)->\nAgent 1: (0,2)->(0,1)->(0,0)->\n");

        var fault = Assert.Single(
            (await Dmapf($"validate {files} --plan plan.txt --json")).Expect(3).Json
                .GetProperty("faults")
                .EnumerateArray());

        Assert.Equal(
            ("collision", "[0,1]", "[1,0]", 1),
            (
                Text(fault, "kind"),
                fault.GetProperty("agents").GetRawText(),
                fault.GetProperty("place").GetRawText(),
                Number(fault, "time")));
    }

    [Theory]
    [InlineData("solve", "-o out")]
    [InlineData("run", "--out out")]
    public async Task An_unreachable_goal_exits_3_and_writes_nothing(string command, string output)
    {
        var files = Save("a", new(Map.Grid(3, 1, [true, false, true]), [new("0", new(0, 0), new(2, 0))]));

        var exit = (await Dmapf($"{command} {files} {output} --json")).Expect(3);

        Assert.Equal("unsolvable", Text(exit.Json, "status"));
        Assert.Contains("agent 0", exit.Error, StringComparison.Ordinal);
        Assert.False(Path.Exists(Files["out"]));
    }

    [Theory]
    [InlineData("--time-limit 0.3")]
    [InlineData("--time-limit 0.3 --silos 1")]
    [InlineData("--memory-limit 20M")]
    public async Task A_limit_ends_the_search_with_its_lower_bound(string limit)
    {
        var exit = await Dmapf($"solve {Endless()} {limit} --json");

        Assert.Contains(
            (exit.Code, Text(exit.Json, "status")),
            new (int, string?)[] { (4, "timeout"), (0, "feasible") });
        Assert.InRange(Number(exit.Json, "lowerBound"), 0, Instances.CorridorCost(60));
        Assert.Contains("limit", Text(exit.Json, "reason"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task On_threads_nothing_of_orleans_or_the_web_server_is_loaded()
    {
        using var solving = Start($"solve {Endless()}");
        await InterruptTests.ComputesAsync(solving);

        var loaded = File.ReadAllText($"/proc/{solving.Id}/maps");

        Assert.Contains("DistributedMapf.Planning.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"/(Orleans|Microsoft\.AspNetCore|Microsoft\.Extensions|StackExchange)[^/]*\.dll", loaded);
    }
}
