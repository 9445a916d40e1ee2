using System.Diagnostics;

namespace DistributedMapf.Testing;

/// <summary>Waits for events rather than for fixed times. The deadline only keeps a broken test from hanging.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    public static Task TrueAsync(Func<bool> condition, Func<string> what, TimeSpan? deadline = null) =>
        TrueAsync(() => Task.FromResult(condition()), what, deadline);

    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> what, TimeSpan? deadline = null)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed > (deadline ?? Deadline))
                throw new TimeoutException($"waited in vain until {what()}");
            await Task.Delay(Interval);
        }
    }

    /// <summary>Reads a value until it meets a condition, and gives that value.</summary>
    public static async Task<T> ValueAsync<T>(Func<Task<T>> read, Func<T, bool> condition, string what)
    {
        var value = await read();
        await TrueAsync(IsMetAsync, () => $"{what}; it is still {value}");
        return value;

        async Task<bool> IsMetAsync()
        {
            if (!condition(value))
                value = await read();
            return condition(value);
        }
    }
}
