using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Job {Job} ({Kind}) is running here; crashes so far: {Crashes}")]
    public static partial void JobStarted(this ILogger logger, string job, JobKind kind, int crashes);

    [LoggerMessage(LogLevel.Information, "Job {Job} ended: {State}")]
    public static partial void JobEnded(this ILogger logger, string job, JobState state);

    [LoggerMessage(LogLevel.Warning, "Job {Job} failed: {Cause}")]
    public static partial void JobFailed(this ILogger logger, string job, string cause);

    [LoggerMessage(LogLevel.Warning, "A stage of job {Job} failed, and those before it are its result: {Cause}")]
    public static partial void StageFailed(this ILogger logger, string job, string cause);

    [LoggerMessage(LogLevel.Error, "The computation of job {Job} threw")]
    public static partial void ComputationThrew(this ILogger logger, Exception exception, string job);

    [LoggerMessage(LogLevel.Warning, "Could not {Action} for job {Job}, and will try again: {Cause}")]
    public static partial void WillRetry(this ILogger logger, string action, string job, string cause);

    [LoggerMessage(LogLevel.Warning, "Job {Job} lost its workers on {Silo}: {Cause}")]
    public static partial void WorkersLost(this ILogger logger, string job, SiloAddress silo, string cause);

    [LoggerMessage(LogLevel.Warning, "Could not expire finished jobs, and will try again: {Cause}")]
    public static partial void ExpiryFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "Execution {Execution} is led from here; state: {State}")]
    public static partial void ExecutionLoaded(this ILogger logger, string execution, ExecutionState state);

    [LoggerMessage(LogLevel.Information, "Execution {Execution} is now {State}")]
    public static partial void ExecutionChanged(this ILogger logger, string execution, ExecutionState state);

    [LoggerMessage(
        LogLevel.Error,
        "Agent {Agent} of execution {Execution} reports index {Reported}, but is cleared only to {Cleared}")]
    public static partial void Overran(this ILogger logger, int agent, string execution, int reported, int cleared);

    [LoggerMessage(
        LogLevel.Error,
        "Execution {Execution} is halted: its record in the store has gone back to an older state")]
    public static partial void Halted(this ILogger logger, string execution);

    [LoggerMessage(LogLevel.Debug, "The witness on {Silo} did not answer: {Cause}")]
    public static partial void WitnessUnreachable(this ILogger logger, SiloAddress silo, string cause);

    [LoggerMessage(LogLevel.Warning, "Could not register the reminder of the {Board}, and will try again: {Cause}")]
    public static partial void ReminderFailed(this ILogger logger, string board, string cause);

    [LoggerMessage(
        LogLevel.Warning,
        "Job {Job} is of the kind {Kind}, which this release does not know; it waits for a silo that does")]
    public static partial void UnknownKind(this ILogger logger, string job, string kind);

    [LoggerMessage(LogLevel.Warning, "Could not {Action} execution {Execution}, and will try again: {Cause}")]
    public static partial void WillRetryExecution(this ILogger logger, string action, string execution, string cause);
}
