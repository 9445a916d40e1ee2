using System.Globalization;
using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>Asks Redis whether it takes writes, how much room it has, and whether its settings keep what it has acknowledged. Thread-safe.</summary>
internal sealed class RedisMonitor(IConnectionMultiplexer redis, string clusterName) : IStoreMonitor
{
    private static readonly TimeSpan ProbeLife = TimeSpan.FromMinutes(1);

    private volatile string[] warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Why Redis takes no write; null if it does. A full Redis, or a replica, still answers a ping.</summary>
    public async Task<string?> WhyNoWritesAsync()
    {
        try
        {
            await redis.GetDatabase().StringSetAsync($"{clusterName}/probe", "ready", ProbeLife);
            return null;
        }
        catch (Exception exception) when (RedisConnections.IsFault(exception) || exception is RedisCommandException)
        {
            return redis.IsConnected && exception is not RedisTimeoutException ? $"Redis takes no writes: {exception.Message}" : "Redis is away";
        }
    }

    public async Task<string?> WhyNoRoomAsync(StoreUse use, long bytes)
    {
        var (used, most) = MemoryOf(await InfoAsync("memory"));
        if (most == 0 || used + bytes <= most / 100 * (int)use)
            return null;
        var what = use switch
        {
            StoreUse.NewJob => "new jobs",
            StoreUse.NewExecution => "new executions",
            _ => "large records",
        };
        return FormattableString.Invariant(
            $"Redis has no room for {Megabytes(bytes):0.##} MB more: it holds {Megabytes(used):0.#} of its {Megabytes(most):0.#} MB, and {what} may fill {(int)use}% of that; delete results, or raise its maxmemory");
    }

    /// <summary>Reads the settings again, and gives the warnings that are new.</summary>
    /// <exception cref="StoreException">Redis does not answer.</exception>
    public async Task<string[]> ReviewAsync()
    {
        var memory = await InfoAsync("memory");
        var found = WarningsOf(memory, await InfoAsync("persistence"), await SettingAsync("appendfsync"), await SettingAsync("no-appendfsync-on-rewrite")).ToArray();
        var added = found.Except(warnings).ToArray();
        warnings = found;
        return added;
    }

    private static IEnumerable<string> WarningsOf(Dictionary<string, string> memory, Dictionary<string, string> persistence, string? flushing, string? skipsFlushing)
    {
        const string Loss = "a crash of Redis can lose clearances that were given, and jobs that were acknowledged";
        if (persistence.GetValueOrDefault("aof_enabled") == "0")
            yield return $"Redis has 'appendonly no', so {Loss}; set 'appendonly yes' and 'appendfsync always'";
        else if (flushing is null)
            yield return $"Redis does not show its settings; unless it has 'appendonly yes' and 'appendfsync always', {Loss}";
        else if (flushing != "always")
            yield return $"Redis has 'appendfsync {flushing}', so {Loss}; set 'appendfsync always'";
        else if (skipsFlushing == "yes")
            yield return $"Redis has 'no-appendfsync-on-rewrite yes', so {Loss}; set it to 'no'";

        if (memory.GetValueOrDefault("maxmemory_policy") is { } policy and not "noeviction")
            yield return $"Redis has 'maxmemory-policy {policy}', so it may delete keys to make room; set 'maxmemory-policy noeviction'";
        if (MemoryOf(memory) is (var used, > 0 and var most) && used > most / 100 * (int)StoreUse.NewJob)
            yield return $"Redis holds over {(int)StoreUse.NewJob}% of its maxmemory, so new jobs are refused; delete results, or raise it";
    }

    /// <summary>Redis leaves the buffers of its log and its replicas out when it compares its memory with its limit.</summary>
    private static (long Used, long Most) MemoryOf(Dictionary<string, string> memory)
    {
        return (Number("used_memory") - Number("mem_not_counted_for_evict"), Number("maxmemory"));

        long Number(string field) => long.TryParse(memory.GetValueOrDefault(field), CultureInfo.InvariantCulture, out var number) ? number : 0;
    }

    private static double Megabytes(long bytes) => bytes / 1048576.0;

    private async Task<Dictionary<string, string>> InfoAsync(string section)
    {
        var lines = ((string?)await AskAsync("INFO", section) ?? "").Split("\r\n");
        return lines.Select(line => line.Split(':', 2)).Where(field => field.Length == 2).ToDictionary(field => field[0], field => field[1]);
    }

    private async Task<string?> SettingAsync(string name) => await AskAsync("CONFIG", "GET", name) is { Length: 2 } pair ? (string?)pair[1] : null;

    /// <summary>Null if Redis refuses the command, as a hosted one or a user with few rights may.</summary>
    private async Task<RedisResult?> AskAsync(string command, params object[] arguments)
    {
        try
        {
            return await redis.GetDatabase().ExecuteAsync(command, arguments);
        }
        catch (RedisServerException)
        {
            return null;
        }
        catch (Exception exception) when (RedisConnections.IsFault(exception))
        {
            throw StoreException.Failed();
        }
    }
}
