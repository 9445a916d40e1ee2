namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class InterruptTests : CommandTest
{
    /// <summary>Waits until the process has a thread that computes.</summary>
    internal static Task ComputesAsync(Child child) => Eventually.TrueAsync(
        () =>
            Directory.GetDirectories($"/proc/{child.Id}/task")
                .Any(thread => NameOf(thread).StartsWith("dmapf ", StringComparison.Ordinal)),
        () => $"it computes\n{child.Error}");

    [Theory]
    [InlineData("solve", "--workers 2")]
    [InlineData("solve", "--silos 2")]
    [InlineData("run", "--out out")]
    public async Task Ctrl_C_ends_planning_with_130_and_what_is_known(string command, string flags)
    {
        using var solving = Start($"{command} {Endless()} {flags} --json");
        await ComputesAsync(solving);

        await solving.SignalAsync("INT");

        var json = (await solving.ExitAsync()).Expect(130).Json;
        Assert.Equal("cancelled", Text(json, "status"));
        Assert.InRange(Number(json, "lowerBound"), 0, Instances.CorridorCost(60));
    }

    [Fact]
    public async Task Ctrl_C_still_writes_a_graph_that_runs()
    {
        PlanFile.Write(Instances.Roaming(agents: 250, steps: 150, side: 32), Files["plan.json"]);
        using var building = Start("graph plan.json -o graph.json --step-budget none --json");
        await ComputesAsync(building);

        await building.SignalAsync("INT");

        Assert.Equal("cancelled", Text((await building.ExitAsync()).Expect(130).Json, "status"));
        Assert.Equal(1, Number((await Dmapf("simulate graph.json --seeds 1 --json")).Expect(0).Json, "seeds"));
    }

    [Fact]
    public async Task A_terminal_shows_live_progress()
    {
        using var terminal = new Child(
            "script",
            ["-qec", $"'{Child.Dmapf}' solve {Endless()} --time-limit 900", "/dev/null"],
            [new("TERM", "xterm"), new("SHELL", "/bin/sh")],
            Files.Folder);

        await terminal.PrintsAsync("lower bound");

        Assert.Matches(@"\r +\d+\.\d s  solve: no plan yet, lower bound [\d,]+, \d+ s left", terminal.Output);
    }

    private static string NameOf(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/comm");
        }
        catch (IOException)
        {
            return "ended";
        }
    }
}
