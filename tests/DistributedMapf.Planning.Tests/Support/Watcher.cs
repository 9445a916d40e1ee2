namespace DistributedMapf.Planning.Tests.Support;

/// <summary>Hears of progress on the reporting thread, at once.</summary>
internal sealed class Watcher(Action<JobProgress> report) : IProgress<JobProgress>
{
    public void Report(JobProgress value) => report(value);
}
