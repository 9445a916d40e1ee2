using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>
/// How to reach a cluster. Passwords and certificates come from the file or the environment, never from a flag that
/// others could see.
/// </summary>
internal sealed class ClusterFlags(Command command)
{
    public Flag Redis { get; } = command.With(
        new Flag("--cluster", "HOST:PORT", "Use the cluster that is registered in that Redis."));

    public Flag Gateway { get; } = command.With(
        new Flag("--gateway", "HOST:PORT", "Use the development silo with that gateway."));

    public Flag Config { get; } = command.With(
        new InputFlag(
            "--config",
            "FILE",
            "Use the cluster that a silo's settings file describes, with its password and certificates."));

    public bool IsNamed(ParseResult parsed) =>
        (Redis.Text(parsed) ?? Gateway.Text(parsed) ?? Config.Text(parsed)) is not null;
}
