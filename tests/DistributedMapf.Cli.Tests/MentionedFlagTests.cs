namespace DistributedMapf.Cli.Tests;

/// <summary>The real program says flags where a library has named options, wherever the message was made.</summary>
[Trait("Needs", "Processes")]
public sealed class MentionedFlagTests : CommandTest
{
    [Theory]
    [InlineData("--workers 1")]
    [InlineData("--silos 1")]
    public async Task An_error_and_a_warning_name_flags_and_leave_the_name_of_a_file_alone(string where)
    {
        const string Ring = "Rules.Rotations";
        Files.Write(
            Ring,
            "Agent 0: (0,0)->(0,1)\nAgent 1: (0,1)->(1,1)\nAgent 2: (1,1)->(1,0)\nAgent 3: (1,0)->(0,0)\n");

        var exit = (await Dmapf($"graph {Ring} --model strict --json {where}")).Expect(2);

        var warning = Assert.Single(exit.Json.GetProperty("warnings").EnumerateArray()).GetString();
        Assert.Matches($"^{Ring}:1: .*; for real robots, plan with --rotations forbid$", warning);
        Assert.Matches($"^{Ring}:1: .*with --rotations forbid, or use --model lockstep$", Text(exit.Json, "error"));
        Assert.DoesNotContain('`', exit.Error);
    }

    [Theory]
    [InlineData("--workers 1")]
    [InlineData("--silos 1")]
    public async Task The_reason_of_a_result_names_a_flag(string where)
    {
        var exit = await Dmapf($"solve {Endless()} --memory-limit 1M --json {where}");

        Assert.EndsWith("raise it with --memory-limit", Text(exit.Json, "reason"), StringComparison.Ordinal);
        Assert.DoesNotContain('`', exit.Error);
    }
}
