namespace DistributedMapf.Core.Tests;

public sealed class MentionTests
{
    private static readonly Map Corridor = Map.Grid(3, 1, [true, true, true]);

    [Fact]
    public void A_library_caller_reads_the_option_and_an_http_caller_its_field()
    {
        var options = new SolveOptions { Solver = Solver.Optimal, Constraints = DiscConstraints.Tcp };

        var message = Assert.Throws<InputException>(options.Check).Message;

        Assert.EndsWith(
            "use `SolveOptions.Solver = Greedy`, or other `SolveOptions.Constraints`",
            message,
            StringComparison.Ordinal);
        Assert.EndsWith(
            "use \"solver\": \"greedy\", or other \"constraints\"", Mention.ForHttp(message), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Rules.AtGoal")]
    [InlineData("Rules.AtGoal = Vanish")]
    [InlineData("`count` --at-goal")]
    [InlineData("`")]
    [InlineData("``Rules.AtGoal")]
    [InlineData("`Rules.AtGoal = 7`")]
    public void The_names_of_files_and_agents_are_left_as_they_are(string name)
    {
        Agent[] agents = [new(name, new(0, 0), new(1, 0)), new("b", new(2, 0), new(1, 0))];

        var fault = Assert.Throws<InputException>(() => new Problem(Corridor, agents, default, new(name, [1, 2])));

        Assert.Equal(
            $"{name}:2: agents {name} and b both have their goal at [1, 0]; "
            + "give each its own goal, or let agents vanish there (\"atGoal\": \"vanish\")",
            Mention.ForHttp(fault.Message));
    }

    [Fact]
    public void A_message_that_was_cut_short_keeps_its_whole_mentions()
    {
        var cut = $"lower {Mention.Radius} or {Mention.Wait}"[..^3];

        Assert.Equal("lower \"radius\" or `Motion.Wa", Mention.ForHttp(cut));
    }
}
