namespace DistributedMapf.Grains;

/// <summary>
/// Runs asynchronous actions one after another, in the order of their calls. One that fails holds up no other.
/// Thread-safe.
/// </summary>
internal sealed class SerialExecutor
{
    private readonly Lock gate = new();
    private Task last = Task.CompletedTask;

    public Task RunAsync(Func<Task> action) => RunAsync(async () =>
    {
        await action();
        return true;
    });

    public async Task<T> RunAsync<T>(Func<Task<T>> action)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task before;
        lock (gate)
        {
            before = last;
            last = done.Task;
        }

        await before;
        try
        {
            return await action();
        }
        finally
        {
            done.SetResult();
        }
    }
}
