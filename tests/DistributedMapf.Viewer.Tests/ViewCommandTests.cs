namespace DistributedMapf.Viewer.Tests;

public sealed class ViewCommandTests : ViewTest
{
    [Theory]
    [InlineData(Crossing, "2 agents, no faults, checked against the map and agents;")]
    [InlineData("cross.map --plan cross.json", "2 agents, no faults, checked against the map;")]
    [InlineData("cross.map cross.json", "2 agents, no faults, checked against the map;")]
    [InlineData("cross.json", "2 agents, no faults, checked without a map;")]
    [InlineData("paths.txt", "1 agent, no faults, checked without a map;")]
    [InlineData("cross.map cross.scen", "2 agents;")]
    [InlineData("cross.map cross.scen --plan cross.json -k 1", "2 agents, invalid (faults: 1)")]
    public async Task A_plan_is_checked_as_far_as_the_files_allow(string arguments, string answer)
    {
        Files.Write("paths.txt", "Agent 0: (0,0)->(0,1)->\n");

        var view = (await Dmapf($"view {arguments}")).Expect(0);

        Assert.StartsWith($"wrote view.html: {answer}", view.Output, StringComparison.Ordinal);
        Assert.True(File.Exists(Files["view.html"]));
    }

    [Theory]
    [InlineData("cross.map cross.scen", "not at its goal")]
    [InlineData("cross.map", "both have their goal at [2, 2]")]
    [InlineData("--at-goal stay", "collide")]
    public async Task An_invalid_plan_gets_its_page_and_its_faults(string arguments, string fault)
    {
        SavePlan("bad.json", East[..3], [(2, 0), (2, 1), (2, 2)]);

        var answer = (await Dmapf($"view {arguments} --plan bad.json -o pages/bad.html --json")).Expect(0).Json;

        Assert.False(answer.GetProperty("valid").GetBoolean());
        Assert.Contains(answer.GetProperty("faults").EnumerateArray(), message =>
            message.ToString().Contains(fault, StringComparison.Ordinal));
        Assert.True(File.Exists(Files[answer.GetProperty("file").ToString()]));
    }

    [Theory]
    [InlineData("--json", "name what to show")]
    [InlineData("cross.map --plan missing.json", "missing.json: no such file")]
    [InlineData("cross.json --delay-share 0.5", "--delay-share needs a graph")]
    [InlineData("cross.json --move-time 3", "--move-time does not apply to a plan")]
    [InlineData("cross.json -k 1", "-k takes agents from a scenario")]
    [InlineData("cross.json -o cross.json", "would replace this input")]
    [InlineData("--schedule cross.json", "name its site too")]
    [InlineData("examples/yard.site.json --radius 1", "--radius does not apply to a schedule")]
    public async Task Files_and_flags_that_do_not_go_together_are_refused(string arguments, string message)
    {
        var view = (await Dmapf($"view {arguments}")).Expect(2);

        Assert.Contains(message, view.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(Files["view.html"]));
    }

    [Theory]
    [InlineData("lacam")]
    [InlineData("libmrp")]
    [InlineData("tracker")]
    public async Task Other_planners_files_are_shown_too(string format)
    {
        (await Dmapf("convert cross.map cross.scen -o cross.yaml")).Expect(0);
        (await Dmapf($"convert {Crossing} --to {format} -o plan.txt")).Expect(0);

        var view = (await Dmapf("view cross.yaml plan.txt")).Expect(0);

        Assert.Contains(
            "2 agents, no faults, checked against the map and agents", view.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_graph_of_another_plan_is_refused()
    {
        SavePlan("other.json", East, [(2, 0), (2, 1)]);
        (await Dmapf("graph other.json -o graph.json")).Expect(0);

        var view = (await Dmapf($"view {Crossing} --graph graph.json")).Expect(2);

        Assert.Contains(
            "graph.json: this graph was not made from the plan: agent 1 has another path",
            view.Error,
            StringComparison.Ordinal);
    }
}
