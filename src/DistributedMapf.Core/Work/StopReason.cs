namespace DistributedMapf.Work;

internal enum StopReason
{
    TimeLimit,
    Cancelled,
}

internal static class StopReasons
{
    public static RunStatus ToStatus(this StopReason reason) =>
        reason == StopReason.Cancelled ? RunStatus.Cancelled : RunStatus.Timeout;
}
