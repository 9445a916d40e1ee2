using CsCheck;

namespace DistributedMapf.Core.Tests;

public class PlanFileTests : FileTest
{
    /// <summary>As version 1 is written. It must open in every later release.</summary>
    private const string Version1 = """
        {"format":"dmapf-plan","version":1,"atGoal":"vanish","agents":[
        {"name":"cart","path":[[2,0],[2,0],[2,1]]},
        {"name":"1","path":["dock","aisle"]}
        ]}

        """;

    [Fact]
    public void A_version_1_plan_opens_whole_and_is_written_back_the_same()
    {
        var plan = PlanFile.Read(Save("a.txt", Version1));
        Assert.Equal((AtGoal.Vanish, 3, 2), (plan.AtGoal, plan.Cost, plan.Makespan));
        Assert.Equal(["cart", "1"], plan.Names);
        Assert.Equal([new(2, 0), new(2, 0), new(2, 1)], plan.PathOf(0));
        Assert.Equal([new("dock"), new("aisle")], plan.PathOf(1));
        var copy = Path.Combine(Folder, "new", "b.json");
        PlanFile.Write(plan, copy);
        Assert.Equal(Version1, File.ReadAllText(copy));
    }

    [Fact]
    public void A_continuous_version_1_plan_opens_whole_and_is_written_back_the_same()
    {
        const string Continuous = """
            {"format":"dmapf-plan","version":1,"radius":0.25,"agents":[
            {"name":"0","path":[[0,0],[0,0],[1,1]],"times":[0,0.5,1.914213562]}
            ]}

            """;
        var plan = PlanFile.Read(Save("a.json", Continuous));
        Assert.Equal((true, 0.25, 1.914213562), (plan.IsContinuous, plan.Radius, plan.Cost));
        Assert.Equal([0, 0.5, 1.914213562], plan.TimesOf(0));
        var copy = Path.Combine(Folder, "b.json");
        PlanFile.Write(plan, copy);
        Assert.Throws<InputException>(() => PlanFile.Write(plan, copy, PlanFormat.Paths));
        Assert.Equal(Continuous, File.ReadAllText(copy));
    }

    [Fact]
    public void The_paths_format_puts_the_row_first_and_drops_waits_at_the_goal()
    {
        var plan = PlanFile.Read(Save("a.json", "Agent 0:(0,2)->(1,2)->(1,2)\nAgent 1: (5,0)->\n"));
        Assert.Equal([new(2, 0), new(2, 1)], plan.PathOf(0));
        var copy = Path.Combine(Folder, "b.txt");
        PlanFile.Write(plan, copy, PlanFormat.Paths);
        Assert.Equal("Agent 0: (0,2)->(1,2)->\nAgent 1: (5,0)->\n", File.ReadAllText(copy));
    }

    [Theory]
    [InlineData("{\"version\": 2}", 1, "upgrade")]
    [InlineData("{\n\"format\": \"dmapf-graph\"}", 2, "a 'dmapf-plan' file is needed")]
    [InlineData("{\"agents\": [\n{\"path\": [[0,0]]},\n{\"path\": []}]}", 3, "agent 1 has an empty path")]
    [InlineData("{\"agents\": [\n{\"path\": [[0,0.5]]}]}", 2, "y must be a whole number")]
    [InlineData("{\"agents\": [\n{\"path\": [[0,0,0]]}]}", 2, "a place must be")]
    [InlineData("{\"agents\": [\n\n{\"path\": [[0,0]", 3, "cut short")]
    [InlineData("{\"radius\": \"wide\"}", 1, "radius must be a number")]
    [InlineData(
        "{\"radius\": 0, \"agents\": [{\"path\": [[0,0]], \"times\": [0]}]}", null, "the radius must be more than 0")]
    [InlineData("{\"radius\": 0.3, \"agents\": [\n{\"path\": [[0,0]]}]}", 2, "needs a time for each place")]
    [InlineData(
        "{\"radius\": 0.3, \"agents\": [\n{\"path\": [[0,0]], \"times\": [1e999]}]}", 2, "a time must be a number")]
    [InlineData("{\"agents\": [\n{\"path\": [[0,0]], \"times\": [0]}]}", 2, "the plan has no radius")]
    [InlineData("{}", null, "needs 1 to")]
    [InlineData("Agent 0: (0,0)->\nAgent 1: (0,1)->(1.1)", 2, "step 1 must be (row,col)")]
    public void A_wrong_plan_is_refused_with_its_line(string text, int? line, string cause)
    {
        var path = Save("a.json", text);
        AssertRefused(() => PlanFile.Read(path), path, line, cause);
    }

    [Fact]
    public void A_damaged_plan_gives_a_plan_or_an_error_that_names_the_file() =>
        Gen.Select(Gen.Int[0, Version1.Length - 3], Gen.Int[0, 2], Gen.String[Gen.Char["{}[]\",:-9e\\ux"], 0, 2])
            .Sample(
                (at, removed, inserted) =>
                {
                    var path = Save("a.json", Version1.Remove(at, removed).Insert(at, inserted));
                    if (Record.Exception(() => PlanFile.Read(path)) is { } fault)
                        Assert.Equal(path, Assert.IsType<InputException>(fault).File);
                },
                seed: "0000DmapfPln1",
                iter: 1000,
                threads: 1);

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        var path = Save("a.json", Version1);
        Assert.Throws<InputException>(() => PlanFile.Write(PlanFile.Read(path), path, PlanFormat.Paths));
        Assert.Equal(Version1, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFileSystemEntries(Folder));
    }
}
