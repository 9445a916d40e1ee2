namespace DistributedMapf.Cli.Tests;

[Trait("Needs", "Processes")]
public sealed class ConvertTests : CommandTest
{
    [Fact]
    public async Task A_problem_and_its_plan_pass_through_every_format_and_come_back_the_same()
    {
        await Succeed($"convert {Example} -k 6 -o first.map");
        await Succeed("convert first.map first.scen -o problem.yaml");
        await Succeed("convert problem.yaml -o second.scen");
        Assert.Equal(Read("first.map"), Read("second.map"));
        Assert.Equal(Read("first.scen").Replace("first", "second", StringComparison.Ordinal), Read("second.scen"));

        await Succeed($"solve problem.yaml -o 0 --format paths {Unhurried}");
        string[] forms = ["lacam", "libmrp", "json", "tracker", "paths"];
        foreach (var (index, form) in forms.Index())
            await Succeed($"convert problem.yaml --plan {index} --to {form} -o {index + 1}");
        Assert.Equal(Read("0"), Read("5"));
        await Succeed("validate second.map second.scen --plan 4");
        await Succeed("convert 2 -o again.paths");
        Assert.Equal(Read("0"), Read("again.paths"));
        await Succeed("graph 4 --map problem.yaml");
    }

    [Fact]
    public async Task A_file_that_was_not_named_is_not_replaced()
    {
        Files.Write("out.scen", "precious");
        var exit = await Dmapf($"convert {Example} -o out.map");
        Assert.Equal((2, "precious", false), (exit.Code, Read("out.scen"), File.Exists(Files["out.map"])));
    }

    [Fact]
    public async Task Runs_at_the_same_time_each_append_one_row_of_statistics()
    {
        var runs = Enumerable.Range(1, 3).Select(agents =>
            Succeed($"solve {Example} -k {agents} --stats runs.csv {Unhurried}"));
        await Task.WhenAll(runs);
        var rows = File.ReadAllLines(Files["runs.csv"]).Select(line => line.Split(',')).ToList();
        var agentsAt = Array.IndexOf(rows[0], "agents");
        var statusAt = Array.IndexOf(rows[0], "status");
        Assert.Equal(
            [("1", "optimal"), ("2", "optimal"), ("3", "optimal")],
            rows.Skip(1).Select(row => (row[agentsAt], row[statusAt])).Order());

        Files.Write("other.csv", "a,b\n");
        Assert.Equal((2, "a,b\n"), ((await Dmapf($"solve {Example} --stats other.csv")).Code, Read("other.csv")));
    }

    [Fact]
    public async Task Solve_writes_a_report_beside_its_plan()
    {
        await Succeed($"solve {Example} -k 3 -o plan.json --report page.html {Unhurried}");
        Assert.Contains("<canvas", Read("page.html"), StringComparison.Ordinal);
    }

    private string Read(string name) => File.ReadAllText(Files[name]);

    private async Task Succeed(string line) => (await Dmapf(line)).Expect(0);
}
