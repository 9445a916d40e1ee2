namespace DistributedMapf.Cli;

internal enum ExitCode
{
    Done = 0,
    EnvironmentFailed = 1,
    BadInput = 2,

    /// <summary>Proved unsolvable, or an invalid plan.</summary>
    No = 3,

    /// <summary>The time or memory limit ran out with no answer.</summary>
    LimitReached = 4,
    Interrupted = 130,
}
