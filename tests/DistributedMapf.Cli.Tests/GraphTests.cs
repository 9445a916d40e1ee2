namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class GraphTests : CommandTest
{
    public GraphTests() => PlanFile.Write(Instances.Roaming(agents: 20, steps: 25, side: 16), Files["plan.json"]);

    [Fact]
    public async Task A_graph_and_its_simulation_are_the_same_on_threads_and_on_silos()
    {
        var built = (await Dmapf("graph plan.json -o threads.json --first-pass --json")).Expect(0).Json;
        (await Dmapf("graph plan.json -o silos.json --first-pass --silos 2")).Expect(0);
        var onThreads = (await Dmapf("simulate threads.json --seeds 20 --seed 3 --json")).Expect(0).Json;
        var onSilos = (await Dmapf("simulate threads.json --seeds 20 --seed 3 --json --silos 2")).Expect(0).Json;

        AssertHas(built, "type2Edges", "groups", "pairs", "pairedEdges", "undecided", "locallyMaximal", "seconds");
        Assert.Equal(GraphFile.Read(Files["threads.json"]).Pairs.Count, Number(built, "pairs"));
        Assert.Equal(File.ReadAllText(Files["threads.json"]), File.ReadAllText(Files["silos.json"]));
        Assert.All(["tpg", "btpg", "ideal", "improvement", "usedPairs"], field =>
            Assert.Equal(onThreads.GetProperty(field).GetDouble(), onSilos.GetProperty(field).GetDouble()));
    }

    [Fact]
    public async Task Explain_says_why_a_group_is_fixed()
    {
        Files.Write("follow.txt", "Agent 0: (0,1)->(0,2)->\nAgent 1: (0,0)->(0,1)->\n");

        var group = Assert.Single(
            (await Dmapf("graph follow.txt --explain 1,0 --json")).Expect(0).Json
                .GetProperty("explanations")
                .EnumerateArray());

        Assert.Equal(("startOrGoal", 0, 1), (Text(group, "reason"), Number(group, "first"), Number(group, "second")));
    }

    [Fact]
    public async Task A_name_that_ends_in_dot_gives_graphviz()
    {
        (await Dmapf("graph plan.json --kind adg --method cp -o graph.dot")).Expect(0);

        Assert.StartsWith("digraph adg", File.ReadAllText(Files["graph.dot"]), StringComparison.Ordinal);
    }
}
