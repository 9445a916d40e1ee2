using System.Globalization;
using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>
/// Asks Redis whether it takes writes, how much room it has, and whether its settings keep what it has acknowledged.
/// Thread-safe.
/// </summary>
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
            var hasAnswered = redis.IsConnected && exception is not RedisTimeoutException;
            return hasAnswered ? $"Redis takes no writes: {exception.Message}" : "Redis is away";
        }
    }

    public async Task<string?> WhyNoRoomAsync(StoreUse use, long bytes)
    {
        var memory = MemoryUse.Of(await InfoAsync("memory"));
        if (memory.HasRoom(use, bytes))
            return null;
        var what = use switch
        {
            StoreUse.NewJob => "new jobs",
            StoreUse.NewExecution => "new executions",
            _ => "large records",
        };
        return string.Create(
            CultureInfo.InvariantCulture,
            $"Redis has no room for {Megabytes(bytes):0.##} MB more: it holds {Megabytes(memory.Used):0.#} of its "
            + $"{Megabytes(memory.Limit):0.#} MB, and {what} may fill {(int)use}% of that; "
            + $"delete results, or raise its maxmemory");
    }

    /// <summary>Reads the settings again, and gives the warnings that are new.</summary>
    /// <exception cref="StoreException">Redis does not answer.</exception>
    public async Task<string[]> RefreshWarningsAsync()
    {
        var memory = await InfoAsync("memory");
        var persistence = await InfoAsync("persistence");
        var appendFsync = await SettingAsync("appendfsync");
        var noFsyncOnRewrite = await SettingAsync("no-appendfsync-on-rewrite");
        var found = WarningsOf(memory, persistence, appendFsync, noFsyncOnRewrite).ToArray();
        var added = found.Except(warnings).ToArray();
        warnings = found;
        return added;
    }

    private static IEnumerable<string> WarningsOf(
        Dictionary<string, string> memory,
        Dictionary<string, string> persistence,
        string? appendFsync,
        string? noFsyncOnRewrite)
    {
        const string Loss = "a crash of Redis can lose clearances that were given, and jobs that were acknowledged";
        if (persistence.GetValueOrDefault("aof_enabled") == "0")
        {
            yield return $"Redis has 'appendonly no', so {Loss}; set 'appendonly yes' and 'appendfsync always'";
        }
        else if (appendFsync is null)
        {
            yield return "Redis does not show its settings; "
                + $"unless it has 'appendonly yes' and 'appendfsync always', {Loss}";
        }
        else if (appendFsync != "always")
        {
            yield return $"Redis has 'appendfsync {appendFsync}', so {Loss}; set 'appendfsync always'";
        }
        else if (noFsyncOnRewrite == "yes")
        {
            yield return $"Redis has 'no-appendfsync-on-rewrite yes', so {Loss}; set it to 'no'";
        }

        if (memory.GetValueOrDefault("maxmemory_policy") is { } policy and not "noeviction")
        {
            yield return $"Redis has 'maxmemory-policy {policy}', so it may delete keys to make room; "
                + "set 'maxmemory-policy noeviction'";
        }

        if (!MemoryUse.Of(memory).HasRoom(StoreUse.NewJob, bytes: 0))
        {
            yield return $"Redis holds over {(int)StoreUse.NewJob}% of its maxmemory, so new jobs are refused; "
                + "delete results, or raise it";
        }
    }

    private static double Megabytes(long bytes) => bytes / 1048576.0;

    private async Task<Dictionary<string, string>> InfoAsync(string section)
    {
        var text = (string?)await ExecuteIfAllowedAsync("INFO", section) ?? "";
        Dictionary<string, string> fields = [];
        foreach (var line in text.Split("\r\n"))
        {
            if (line.Split(':', 2) is [var name, var value])
                fields[name] = value;
        }

        return fields;
    }

    private async Task<string?> SettingAsync(string name)
    {
        var nameAndValue = await ExecuteIfAllowedAsync("CONFIG", "GET", name);
        return nameAndValue is { Length: 2 } ? (string?)nameAndValue[1] : null;
    }

    /// <summary>Null if Redis refuses the command, as a hosted one or a user with few rights may.</summary>
    private async Task<RedisResult?> ExecuteIfAllowedAsync(string command, params object[] arguments)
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

    /// <summary>Redis' memory in bytes. The limit is 0 if there is none, or if Redis does not show it.</summary>
    private readonly record struct MemoryUse(long Used, long Limit)
    {
        /// <summary>
        /// Leaves out the buffers of the log and the replicas, as Redis does when it applies its limit.
        /// </summary>
        public static MemoryUse Of(Dictionary<string, string> info)
        {
            return new(Number("used_memory") - Number("mem_not_counted_for_evict"), Number("maxmemory"));

            long Number(string field) =>
                long.TryParse(info.GetValueOrDefault(field), CultureInfo.InvariantCulture, out var number) ? number : 0;
        }

        /// <summary>The number of a <see cref="StoreUse"/> is the percentage of the limit that it may fill.</summary>
        public bool HasRoom(StoreUse use, long bytes) => Limit == 0 || Used + bytes <= Limit / 100 * (int)use;
    }
}
