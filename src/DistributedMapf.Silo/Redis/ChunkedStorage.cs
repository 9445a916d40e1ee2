using System.Text.Json;
using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using Orleans.Storage;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>
/// Stores large records in chunks. Redis serves one command at a time and flushes each to its disk, so one large value
/// would hold up every clearance, on whichever connection.
/// <para>
/// Each write puts a new set of chunks into a hash beside the record, and then replaces the record with a head that
/// names the set. Only that last step changes what is read, so a write is all or nothing, and the ETag guards it as any
/// other. It then deletes the sets that were there before it began; their writers, if still at work, can no longer
/// succeed.
/// </para>
/// </summary>
/// <param name="records">Orleans' own storage, for small records and for heads.</param>
/// <param name="redis">The same Redis.</param>
/// <param name="clusterName">The start of every key.</param>
/// <param name="monitor">Keeps large records out of the room that executions need.</param>
/// <param name="releases">Says whether records may be split; they are not while a silo could not read them.</param>
internal sealed class ChunkedStorage(
    IGrainStorage records,
    IDatabase redis,
    string clusterName,
    IStoreMonitor monitor,
    SiloReleases releases) : IGrainStorage
{
    public const int ChunkBytes = 256 << 10;

    private static ReadOnlySpan<byte> HeadStart => """{"version":1,"chunks":"""u8;

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var state = (IGrainState<StoredBytes>)grainState;
        var tagOnly = state.State?.TagOnly == true;
        string? tagWithMissingChunks = null;
        while (true)
        {
            await records.ReadStateAsync(stateName, grainId, state).ConfigureAwait(false);
            if (tagOnly || !state.RecordExists || SetNamedBy(state.State?.Bytes) is not { } set)
                return;

            // The head is the one whose chunks were missing just now, so Redis has lost them, and with them the record.
            if (state.ETag == tagWithMissingChunks)
            {
                state.State = new() { Bytes = [] };
                state.RecordExists = false;
                return;
            }

            if (await ReadChunksAsync(KeyOf(stateName, grainId), set).ConfigureAwait(false) is { } bytes)
            {
                state.State = new() { Bytes = bytes };
                state.RecordExists = bytes.Length > 0;
                return;
            }

            // Chunks also go missing when the record is replaced while it is read, so its head is read again.
            tagWithMissingChunks = state.ETag;
        }
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var state = (IGrainState<StoredBytes>)grainState;
        if (state.State is not { Bytes.Length: > ChunkBytes } record || !releases.AllReadChunks)
        {
            await records.WriteStateAsync(stateName, grainId, state).ConfigureAwait(false);
            return;
        }

        var key = KeyOf(stateName, grainId);
        var earlierChunks = await redis.HashKeysAsync(key).ConfigureAwait(false);
        var set = new ChunkSet(Guid.NewGuid().ToString("N"), ChunkBytes, record.Bytes.Length);
        var headMayHaveLanded = false;
        try
        {
            await WriteChunksAsync(key, set, record).ConfigureAwait(false);
            headMayHaveLanded = true;
            var head = new Head(Version: 1, set);
            state.State = new() { Bytes = JsonSerializer.SerializeToUtf8Bytes(head, VersionedJson.Json) };
            await records.WriteStateAsync(stateName, grainId, state).ConfigureAwait(false);
        }
        catch (Exception exception) when (!headMayHaveLanded || exception is InconsistentStateException)
        {
            // No head names these chunks. After any other failure one may, so they must stay.
            await TryDeleteAsync(key, [.. set.Chunks().Select(chunk => chunk.Field)]).ConfigureAwait(false);
            throw;
        }

        await TryDeleteAsync(key, earlierChunks).ConfigureAwait(false);
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await records.ClearStateAsync(stateName, grainId, grainState).ConfigureAwait(false);
        await redis.KeyDeleteAsync(KeyOf(stateName, grainId)).ConfigureAwait(false);
    }

    private static ChunkSet? SetNamedBy(byte[]? record) =>
        record.AsSpan().StartsWith(HeadStart)
            ? JsonSerializer.Deserialize<Head>(record, VersionedJson.Json)?.Chunks
            : null;

    private RedisKey KeyOf(string stateName, GrainId grain) =>
        $"{clusterName}/chunks/{grain.Type}/{grain.Key}/{stateName}";

    private async Task WriteChunksAsync(RedisKey key, ChunkSet set, StoredBytes record)
    {
        foreach (var (field, start, length) in set.Chunks())
        {
            // Room is checked before each chunk, since several large records may all have found it before any was
            // written.
            if (record.NeedsRoom)
                await monitor.RequireRoomAsync(StoreUse.LargeRecord, set.Bytes - start).ConfigureAwait(false);
            await redis.HashSetAsync(key, field, record.Bytes.AsMemory(start, length)).ConfigureAwait(false);
        }
    }

    /// <summary>Null if a chunk is missing.</summary>
    private async Task<byte[]?> ReadChunksAsync(RedisKey key, ChunkSet set)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(set.Bytes);
        foreach (var (field, start, length) in set.Chunks())
        {
            using var chunk = await redis.HashGetLeaseAsync(key, field).ConfigureAwait(false);
            if (chunk?.Length != length)
                return null;
            chunk.Memory.CopyTo(bytes.AsMemory(start));
        }

        return bytes;
    }

    /// <summary>Chunks that stay are deleted by the next large write, or with the record.</summary>
    private async Task TryDeleteAsync(RedisKey key, RedisValue[] fields)
    {
        if (fields.Length > 0)
            await ((Task)redis.HashDeleteAsync(key, fields)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed record Head(int Version, ChunkSet Chunks);

    /// <param name="Set">Starts the name of each chunk.</param>
    /// <param name="ChunkBytes">The length of each chunk but the last.</param>
    /// <param name="Bytes">The length of the record.</param>
    private sealed record ChunkSet(string Set, int ChunkBytes, int Bytes)
    {
        public IEnumerable<(RedisValue Field, int Start, int Length)> Chunks()
        {
            for (var number = 0; (long)number * ChunkBytes < Bytes; number++)
            {
                var start = number * ChunkBytes;
                var length = Math.Min(ChunkBytes, Bytes - start);
                yield return (FormattableString.Invariant($"{Set}/{number}"), start, length);
            }
        }
    }
}
