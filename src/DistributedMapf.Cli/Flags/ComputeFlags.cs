using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>What every command that computes takes: its limits, and where to run.</summary>
/// <param name="command">The command.</param>
/// <param name="defaultLimit">What holds without --time-limit.</param>
internal sealed class ComputeFlags(Command command, string defaultLimit = "no limit")
{
    public const string Heading = "Limits, and where to run";

    private readonly Flag timeLimit =
        command.With(
            new Flag("--time-limit", "SECONDS", $"Stop then with the best result so far (default: {defaultLimit})."));
    private readonly Flag seed = command.With(new Flag("--seed", "N", "Fixes every random choice (default: 0)."));
    private readonly Flag workers = command.With(
        new Flag(
            "--workers",
            "N",
            "How many workers to use in all; each embedded silo gets at least one (default: one a core)."));
    private readonly Flag silos = command.With(new Flag("--silos", "N", "Run on N silos embedded in this process."));
    private readonly ClusterFlags cluster = new(command);
    private readonly Switch detach = command.With(
        new Switch("--detach", "With a cluster: print the job's id and return."));
    private readonly Flag key = command.With(
        new Flag("--key", "TEXT", "With a cluster: submitting twice with one key gives one job."));

    public ClusterFlags Cluster => cluster;

    public TimeSpan? TimeLimit(ParseResult parsed) => timeLimit.Seconds(parsed);

    /// <summary>
    /// The limit for the work itself. In this process, reading has used some. A cluster's job keeps the whole, so that
    /// the same command with the same key is the same job.
    /// </summary>
    public TimeSpan? TimeLeft(ParseResult parsed, TimedReading reading) =>
        cluster.IsNamed(parsed) ? TimeLimit(parsed) : reading.Left;

    public int Seed(ParseResult parsed) => seed.Int(parsed) ?? 0;

    /// <summary>
    /// At least one for each embedded silo. A number below 1 is passed on, for the options to refuse.
    /// </summary>
    public int? Workers(ParseResult parsed)
    {
        var count = workers.Int(parsed);
        return count > 0 && count < Silos(parsed) ? Silos(parsed) : count;
    }

    public int? Silos(ParseResult parsed) => silos.Int(parsed);

    public bool Detach(ParseResult parsed) => detach.IsOn(parsed);

    public string? Key(ParseResult parsed) => key.Text(parsed);

    /// <summary>Whether to run on threads of this process.</summary>
    /// <exception cref="InputException">The flags contradict each other.</exception>
    public bool OnThreads(ParseResult parsed)
    {
        if (cluster.IsNamed(parsed) && Silos(parsed) is not null)
        {
            throw new InputException(
                "--silos embeds silos in this process, so it cannot go with a cluster; leave one of them out");
        }

        if (!cluster.IsNamed(parsed) && (Detach(parsed) || Key(parsed) is not null))
        {
            throw new InputException(
                $"{(Detach(parsed) ? detach.Name : key.Name)} needs a cluster that keeps the job; "
                + $"add --cluster HOST:PORT");
        }

        return !cluster.IsNamed(parsed) && Silos(parsed) is null;
    }
}
