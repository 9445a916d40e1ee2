using System.Text.RegularExpressions;

namespace DistributedMapf.Cli.Tests;

/// <summary>Help, suggestions, summaries and progress.</summary>
public sealed class WordingTests : CommandTest
{
    [Theory]
    [Trait("Needs", "Processes")]
    [InlineData("slove", "there is no command 'slove'; did you mean 'solve'?")]
    [InlineData("sim --help", "did you mean 'simulate'?")]
    [InlineData("jobs lsit", "did you mean 'list'?")]
    [InlineData("frobnicate", "there are run, solve, validate")]
    [InlineData("solve hall.map --timelimit 3", "did you mean '--time-limit'?")]
    [InlineData("solve hall.map --solver anytim", "did you mean 'anytime'?")]
    public async Task A_typo_gets_a_suggestion(string line, string message) =>
        Assert.Contains(message, (await Dmapf(line)).Expect(2).Error, StringComparison.Ordinal);

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task Help_gives_the_true_time_limit_and_offers_nothing_that_is_refused()
    {
        var solve = Regex.Replace((await Dmapf("solve --help")).Expect(0).Output, @"\s+", " ");
        var run = (await Dmapf("run --help")).Expect(0).Output;

        Assert.Contains(
            $"(default: {Planning.FinishingReserve.LimitOf(new())?.TotalSeconds} s;", solve, StringComparison.Ordinal);
        Assert.Contains($"{new PipelineOptions().UsualPlanningLimit?.TotalSeconds} s", run, StringComparison.Ordinal);
        Assert.DoesNotMatch("--moves|--radius|--wait |--rotations|--at-goal|--model", run);
        Assert.All(run.Split("\n\n").Select(group => Regex.Count(group, "(?m)^  -")), options =>
            Assert.InRange(options, 0, 10));
    }

    [Fact]
    public void Every_value_that_help_or_the_manual_offers_is_taken()
    {
        var manual = string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(File.ReadAllText));
        var choices = CommandLine.Root([]).Subcommands
            .SelectMany(command => command.Subcommands.Append(command))
            .SelectMany(command => command.Options)
            .OfType<Choice>();
        foreach (var named in choices.GroupBy(choice => choice.Name))
        {
            var documented = Regex.Matches(manual, $@"`[^`\n]*{named.Key} ([a-z][a-z\\|-]*)")
                .SelectMany(match => match.Groups[1].Value.Split(["\\|", "|"], StringSplitOptions.None));
            foreach (var value in named.SelectMany(choice => (choice.HelpName ?? "").Split('|')).Concat(documented))
                Assert.Contains(named, choice => Accepts(choice, value));
        }

        static bool Accepts(Choice choice, string value)
        {
            var command = new System.CommandLine.Command("one") { choice };
            return Record.Exception(() => choice.Value(command.Parse([choice.Name, value]))) is null;
        }
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task A_summary_counts_rounds_and_says_what_was_written()
    {
        Files.Write("floor", "3 3\n...\n...\n...\n1\n0 0 1 2\n");

        var discs = (await Dmapf($"solve floor --moves 8 -o discs.json --report page.html {Unhurried}"))
            .Expect(0).Output;
        await Dmapf($"solve floor -o plan.json {Unhurried}");
        var graph = (await Dmapf("graph plan.json -o graph.json")).Expect(0).Output;
        await Dmapf("generate site -o site.json");
        await Dmapf("generate tasks site.json -k 1 -o tasks.csv");
        var schedule = (await Dmapf("deliver site.json tasks.csv --agents 1 -o schedule.json")).Expect(0).Output;

        Assert.StartsWith(
            "optimal: 1 agent, cost 2.414, lower bound 2.414, makespan 2.414 (", discs, StringComparison.Ordinal);
        Assert.EndsWith("wrote discs.json, page.html", discs.TrimEnd(), StringComparison.Ordinal);
        Assert.EndsWith("wrote graph.json", graph.TrimEnd(), StringComparison.Ordinal);
        Assert.EndsWith("wrote schedule.json", schedule.TrimEnd(), StringComparison.Ordinal);
        Assert.Equal(
            "valid: 1 agent, cost 2.414, makespan 2.414",
            (await Dmapf("validate floor --plan discs.json")).Output.TrimEnd());
    }

    [Fact]
    public void Progress_has_the_stage_the_gap_the_time_left_and_what_ctrl_c_keeps()
    {
        var searching = new JobProgress { Stage = "solve", Done = 1, LowerBound = 800 };

        Assert.Equal(
            "solve: no plan yet, lower bound 800, 60 s left (1 node)",
            ProgressLine.Describe(searching, TimeSpan.FromSeconds(59.2), interruptKeepsResult: true));
        Assert.Equal(
            "solve: cost 820, gap 2.5%, 7 s left; Ctrl-C keeps the best plan (1 node)",
            ProgressLine.Describe(searching with { Cost = 820 }, TimeSpan.FromSeconds(7), interruptKeepsResult: true));
    }
}
