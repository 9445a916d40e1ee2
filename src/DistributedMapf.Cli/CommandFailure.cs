namespace DistributedMapf.Cli;

/// <summary>Ends a command with a message and no stack trace.</summary>
internal sealed class CommandFailure(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;

    /// <summary>The command's status in JSON, if it has one for this ending.</summary>
    public string? Status { get; init; }
}
