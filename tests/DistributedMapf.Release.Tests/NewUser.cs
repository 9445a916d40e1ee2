using System.Text.RegularExpressions;

namespace DistributedMapf.Release.Tests;

/// <summary>Clones the working tree by a git URL, outside the checkout, and runs the README's commands there.</summary>
public sealed class NewUser : IAsyncLifetime, IDisposable
{
    internal Scratch Home { get; } = new();

    /// <summary>What each command printed.</summary>
    internal Dictionary<string, string> Printed { get; } = [];

    internal string Clone => Home["clone"];

    internal string Packages => Path.Combine(Clone, "packages");

    public async Task InitializeAsync()
    {
        var git = "git --git-dir=\"$PWD/origin.git\" --work-tree=\"$CHECKOUT\"";
        string[] cloning =
        [
            "git init -q --bare origin.git",
            $"{git} add -A",
            $"{git} -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm tree",
            "git clone -q \"file://$PWD/origin.git\" clone",
        ];
        await RunAsync(string.Join(" && ", cloning), Home.Folder);
        var readme = await File.ReadAllTextAsync(Path.Combine(Clone, "README.md"));
        var blocks = Regex.Matches(readme, "```sh\n(.*?)```", RegexOptions.Singleline);
        var commands = blocks.SelectMany(block =>
            block.Groups[1].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries));

        // The test command is what runs this, and the tool must not be installed for the whole machine.
        foreach (var command in commands.Where(command => command != "scripts/test.sh"))
        {
            Printed[command] = await RunAsync(
                command.Replace("--global", "--tool-path \"$TOOLS\"", StringComparison.Ordinal),
                Clone);
        }
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Home.Dispose();

    /// <summary>
    /// The analyzers are off, as the checkout's own build has run them; and no build server outlives its command.
    /// </summary>
    internal async Task<string> RunAsync(string command, string folder)
    {
        using var shell = new Child(
            "bash",
            ["-c", $"export PATH=\"$TOOLS:$PATH\"; {command}"],
            [
                new("CHECKOUT", Repository.Root),
                new("TOOLS", Home["tools"]),
                new("RunAnalyzers", "false"),
                new("MSBUILDDISABLENODEREUSE", "1"),
            ],
            folder);

        // Packing compiles every library to machine code, which takes minutes on a busy machine.
        return (await shell.ExitAsync(deadline: TimeSpan.FromMinutes(20))).Expect(0).Output;
    }
}
