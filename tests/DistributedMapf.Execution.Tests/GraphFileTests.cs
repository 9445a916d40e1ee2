using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Execution.Tests;

public class GraphFileTests
{
    private const string VersionOne = """
        {"format":"dmapf-graph","version":1,"kind":"btpg","model":"strict","agents":[
        {"name":"0","route":[[0,1],[1,1],[2,1]],"times":[0,1,2]},
        {"name":"1","route":[[1,0],[1,1],[1,2]],"times":[0,2,3]},
        {"name":"2","route":[[0,0],[0,1]],"times":[0,1]}
        ],"edges":[
        [0,1,2,1]
        ],"pairs":[
        {"first":0,"firstIndex":1,"second":1,"secondIndex":1,"length":1,"opposite":false}
        ]}

        """;

    [Fact]
    public void Version_1_is_written_and_read_as_it_always_was()
    {
        Place[][] paths =
        [
            [new(0, 1), new(1, 1), new(2, 1)],
            [new(1, 0), new(1, 0), new(1, 1), new(1, 2)],
            [new(0, 0), new(0, 1)],
        ];
        var built = GraphBuilder.Build(new(paths.Select((path, agent) => ($"{agent}", path.AsEnumerable())))).Graph;
        Assert.Equal(VersionOne, Write(built));
        Assert.Equal(VersionOne, Write(Read(VersionOne)));
    }

    [Theory]
    [InlineData(GraphKind.Btpg, false)]
    [InlineData(GraphKind.Tpg, false)]
    [InlineData(GraphKind.Adg, true)]
    public void Every_graph_survives_its_file_and_passes_the_safety_check(GraphKind kind, bool keepWaits)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var text = Write(
                Carrier.Build(
                    SmallPlans.Tiny(seed, rotations: kind != GraphKind.Adg),
                    new() { Kind = kind, KeepWaits = keepWaits, KeepHarmfulPairs = true }).Graph);
            GraphSafety.Check(Read(text));
            Assert.Equal(text, Write(Read(text)));
        }
    }

    [Theory]
    [InlineData("dmapf-graph", "dmapf-plan", 1, "a 'dmapf-graph' file is needed")]
    [InlineData("\"version\":1", "\"version\":2", 1, "upgrade dmapf")]
    [InlineData("\"model\":\"strict\",", "", null, "no \"model\"")]
    [InlineData("\"btpg\"", "\"tpg\"", 8, "only a graph of kind \"btpg\"")]
    [InlineData("[0,2,3]", "[0,2]", 3, "3 places but 2 times")]
    [InlineData("[0,2,3]", "[0,2,2]", 3, "must rise")]
    [InlineData("[0,2,3]", "[0,2,2000000000]", 3, "must rise")]
    [InlineData("[[0,0],[0,1]],\"times\":[0,1]", "[],\"times\":[]", 4, "no route")]
    [InlineData("[1,1],[1,2]]", "[1,1],[1,1]]", 3, "only an ADG keeps waits")]
    [InlineData("[0,1,2,1]", "[0,1,2]", 6, "four numbers")]
    [InlineData("[0,1,2,1]", "[0,1,3,1]", 6, "names agent 3")]
    [InlineData("[0,1,2,1]", "[0,3,2,1]", 6, "index 3 of agent 0")]
    [InlineData("[0,1,2,1]", "[0,1,0,2]", 6, "to itself")]
    [InlineData("\"length\":1", "\"length\":2147483647", 8, "before the goal")]
    [InlineData("\"length\":1,", "", 8, "a pair needs")]
    [InlineData("[[1,0],[1,1]", "[[1,0],[5,5]", 8, "two different places")]
    [InlineData("false}\n]}", "fal", 8, "cut short")]
    [InlineData("[0,1,2,1]", "", 4, "no edge or pair orders agent 0 (index 0) and agent 2 (index 1) at [0, 1]")]
    [InlineData("[0,1,2,1]", "[0,1,2,1],[2,1,0,1]", 2, "deadlocks in a cycle")]
    [InlineData(
        "\"first\":0,\"firstIndex\":1,\"second\":1",
        "\"first\":1,\"firstIndex\":1,\"second\":0",
        2,
        "the order that its times do")]
    [InlineData("[[0,0],[0,1]]", "[[1,0],[0,1]]", 4, "both start at [1, 0]")]
    [InlineData("[[0,0],[0,1]]", "[[0,0],[2,1]]", 4, "both end at [2, 1]")]
    [InlineData(
        "[0,1]],\"times\":[0,1]", "[0,1],[5,5],[2,1],[3,1]],\"times\":[0,1,2,3,4]", 2, "can reach its goal while")]
    public void A_damaged_file_is_refused_with_its_line_and_cause(string sound, string damaged, int? line, string cause)
    {
        var refusal = Assert.Throws<InputException>(() =>
            Simulator.Run(Read(VersionOne.Replace(sound, damaged, StringComparison.Ordinal))));
        Assert.Contains(cause, refusal.Cause, StringComparison.Ordinal);
        Assert.Equal(("graph.json", line), (refusal.File, refusal.Line));
    }

    [Fact]
    public void A_graph_with_an_edge_dropped_or_a_pair_added_is_refused_whenever_it_can_fail()
    {
        var refused = 0;
        var spared = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var graph = Carrier.Build(SmallPlans.Tiny(seed, rotations: true), new() { KeepHarmfulPairs = true }).Graph;
            var wrongPairs = Explanations.DeadlockingGroups(graph)
                .Select(group => Orders.WithPairs(graph, [.. graph.Pairs, group]));
            var fewerEdges = graph.Edges.Where((_, edge) => edge != seed % graph.Edges.Count);
            var thinned = new ExecutionGraph(graph.Kind, graph.Model, graph.Routes, [.. fewerEdges], graph.PairArray);
            foreach (var damaged in wrongPairs.Append(thinned))
            {
                var isRefused = Record.Exception(() => GraphSafety.Check(damaged)) is InputException;
                Assert.True(isRefused || BruteForce.FindFault(damaged) is null, $"seed {seed}");
                if (isRefused)
                    refused++;
                else
                    spared++;
            }
        }

        Assert.True(refused > 100 && spared > 10, $"{refused} refused, {spared} spared");
    }

    [Fact]
    public void A_deadlock_that_only_the_delays_bring_out_is_reported_with_its_seed()
    {
        // One opposite run split into two pairs: each agent can win its own end.
        var tpg = GraphBuilder.Build(SmallPlans.Of("w A B e", "n n n B A s"), new() { Kind = GraphKind.Tpg }).Graph;
        var split = Orders.WithPairs(tpg, new(0, 1, 1, 2, 1, false), new(0, 2, 1, 1, 1, false));
        Assert.Matches(
            "deadlocks in a cycle: agent 0 at A .* seed 0",
            Assert.Throws<InputException>(() => Simulator.Run(split, new() { Delays = new() { Share = 0 } })).Message);
    }

    [Fact]
    public void Dot_draws_routes_edges_and_both_ways_of_a_pair_and_escapes_names()
    {
        using var dot = new StringWriter();
        GraphDot.Write(
            Read(VersionOne.Replace("\"name\":\"2\"", "\"name\":\"say \\\"hi\\\"\"", StringComparison.Ordinal)),
            dot);
        string[] expected =
        [
            "digraph btpg {",
            "label=\"agent say \\\"hi\\\"\";",
            "a1_1 [label=\"[1, 1]\\nt=2\"];",
            "a0_0 -> a0_1 [",
            "a0_1 -> a2_1;",
            "a0_2 -> a1_1 [color=red",
            "a1_2 -> a0_1 [color=red",
        ];
        Assert.All(expected, part => Assert.Contains(part, dot.ToString(), StringComparison.Ordinal));
    }

    private static ExecutionGraph Read(string text) => GraphJson.Read(new("graph.json", Encoding.UTF8.GetBytes(text)));

    private static string Write(ExecutionGraph graph)
    {
        using var stream = new MemoryStream();
        GraphJson.Write(graph, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
