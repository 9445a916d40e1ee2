using System.Runtime.Versioning;

namespace DistributedMapf.Cli.Tests;

[SupportedOSPlatform("linux")]
[Trait("Needs", "Processes")]
public sealed class OutputTests : CommandTest
{
    private const string PlanStart = "{\"format\":\"dmapf-plan\"";

    private static readonly string Solve = $"solve {Example} -k 3 {Unhurried}";

    [Theory]
    [InlineData("solve", "-o /proc/results/plan.json")]
    [InlineData("solve", "--report /proc/page.html")]
    [InlineData("run", "--out /proc/results")]
    public async Task A_folder_that_takes_no_files_is_found_before_the_search(string command, string output)
    {
        var exit = (await Dmapf($"{command} {Endless()} {output}")).Expect(1);

        Assert.Contains("no file can be made in /proc", exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_named_pipe_gets_the_plan()
    {
        (await Child.RunAsync("mkfifo", ["pipe"], folder: Files.Folder)).Expect(0);
        var reading = Child.RunAsync("cat", ["pipe"], folder: Files.Folder);

        (await Dmapf($"{Solve} -o pipe")).Expect(0);

        Assert.StartsWith(PlanStart, (await reading).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_link_stays_and_its_file_keeps_its_permissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Files.Write("plan.json", "old");
        File.SetUnixFileMode(Files["plan.json"], Private);
        File.CreateSymbolicLink(Files["latest"], "plan.json");

        (await Dmapf($"{Solve} -o latest")).Expect(0);

        Assert.StartsWith(PlanStart, await File.ReadAllTextAsync(Files["plan.json"]), StringComparison.Ordinal);
        Assert.Equal(
            (Private, "plan.json"),
            (File.GetUnixFileMode(Files["plan.json"]), new FileInfo(Files["latest"]).LinkTarget));
        Assert.Equal(["latest", "plan.json"], Directory.GetFiles(Files.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_link_to_standard_output_is_written_in_place()
    {
        File.CreateSymbolicLink(Files["screen"], "/dev/stdout");

        Assert.StartsWith(PlanStart, (await Dmapf($"{Solve} -o screen")).Expect(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_link_cannot_hide_that_an_input_would_be_replaced()
    {
        var problem = Save("a", Instances.Corridor(3));
        File.CreateSymbolicLink(Files["link"], "a.scen");

        Assert.Contains(
            "would replace this input",
            (await Dmapf($"solve {problem} -o link")).Expect(2).Error,
            StringComparison.Ordinal);
    }
}
