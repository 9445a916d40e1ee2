namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class ContinuousTests : CommandTest
{
    private readonly string files;

    public ContinuousTests() =>
        files = Save(
            "a",
            new(
                Map.Grid(5, 5, [.. Enumerable.Repeat(true, 25)]),
                [new("0", new(1, 1), new(3, 3)), new("1", new(2, 1), new(1, 2))]));

    [Theory]
    [InlineData("--workers 1")]
    [InlineData("--silos 2 --solver optimal --constraints tab")]
    public async Task A_continuous_plan_is_optimal_and_valid_but_cannot_become_a_graph(string flags)
    {
        const string Motion = "--moves 8 --radius 0.3 --wait 0.5";
        var solved = (await Dmapf($"solve {files} {Motion} -o plan.json --json {flags} {Unhurried}")).Expect(0).Json;
        var judged = (await Dmapf($"validate {files} --plan plan.json --json")).Expect(0).Json;

        Assert.Equal("optimal", Text(solved, "status"));
        Assert.InRange(solved.GetProperty("cost").GetDouble(), (3 * Math.Sqrt(2)) + 0.4, 6);
        Assert.All([solved.GetProperty("lowerBound"), judged.GetProperty("cost")], figure =>
            Assert.Equal(solved.GetProperty("cost").GetDouble(), figure.GetDouble()));
        Assert.Contains(
            "cannot move",
            (await Dmapf($"validate {files} --plan plan.json --moves 4")).Expect(3).Output,
            StringComparison.Ordinal);
        Assert.Contains(
            "plan.json: this plan is continuous",
            (await Dmapf($"graph plan.json {flags.Split(" --solver")[0]}")).Expect(2).Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Greedy_without_motion_flags_writes_a_discrete_plan()
    {
        (await Dmapf($"solve {Example} --solver greedy -o plan.json {Unhurried}")).Expect(0);

        Assert.False(PlanFile.Read(Files["plan.json"]).IsContinuous);
    }

    [Theory]
    [InlineData("solve --radius 0.6", "a.scen:3: at its start [2, 1] agent 1 overlaps agent 0")]
    [InlineData("solve --moves 6", "must be 4, 8, 16 or 32")]
    [InlineData("solve --wait 0", "the length of a wait (--wait) must be")]
    [InlineData("solve --moves 8 --solver optimal --constraints tcp", "cannot go with the optimal solver")]
    [InlineData("solve --moves 8 -o out --format paths", "holds no times")]
    [InlineData("solve --solver greedy --rotations forbid", "cannot forbid rotations")]
    [InlineData("run --moves 8 --out out", "only a discrete plan can become an execution graph")]
    public async Task What_cannot_be_done_exits_2_with_its_cause(string line, string cause)
    {
        Assert.Contains(cause, (await Dmapf($"{line} {files}")).Expect(2).Error, StringComparison.Ordinal);
        Assert.False(Path.Exists(Files["out"]));
    }
}
