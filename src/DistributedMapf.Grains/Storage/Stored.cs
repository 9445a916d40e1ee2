using System.Diagnostics;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// One record of a grain in the store, changed by compare-and-swap on its ETag.
/// Invariant: the ETag is cached only while the last access has succeeded. A write that fails may still land, and a
/// second activation may exist for a moment, so after any failure the record is read again before it is changed.
/// Thread-safe: calls run one at a time, in order.
/// </summary>
/// <param name="storage">The store.</param>
/// <param name="grain">Whose record it is.</param>
/// <param name="name">Which of the grain's records it is.</param>
internal sealed class Stored<T>(IGrainStorage storage, GrainId grain, string name)
    where T : class
{
    private readonly SerialExecutor calls = new();

    /// <summary>Orleans' state object, which holds the ETag; null if the record must be read again.</summary>
    private GrainState<StoredBytes>? cachedState;
    private T? value;

    /// <summary>The value as last read or written by <see cref="GetAsync"/> or <see cref="UpdateAsync"/>.</summary>
    public T? Value => Volatile.Read(ref value);

    /// <summary>The record, which stays in memory.</summary>
    public Task<T?> GetAsync() => calls.RunAsync(async () =>
    {
        await LoadAsync();
        return value;
    });

    /// <summary>The record as the store holds it now, whatever is in memory.</summary>
    public Task<T?> ReadAgainAsync() => calls.RunAsync(async () =>
    {
        cachedState = null;
        await LoadAsync();
        return value;
    });

    /// <summary>
    /// Applies a change to the latest value. The change must be pure, since it may be applied more than once. One that
    /// returns its argument writes nothing.
    /// </summary>
    public Task<T> UpdateAsync(Func<T?, T> change) => calls.RunAsync(async () =>
    {
        while (true)
        {
            var state = await LoadAsync();
            var changed = change(value);
            if (ReferenceEquals(changed, value))
                return changed;
            try
            {
                await WriteAsync(state, new() { Bytes = VersionedJson.Encode(changed) });
                value = changed;
                return changed;
            }
            catch (InconsistentStateException)
            {
                // Another activation wrote first, so the next round applies the change to what it wrote.
                Debug.Assert(cachedState is null, "After a failed write the record is read again.");
            }
        }
    });

    /// <summary>The encoded record, which is not kept in memory; for large ones.</summary>
    public Task<byte[]?> ReadBytesAsync() => calls.RunAsync(async () =>
    {
        var state = await ReadAsync();
        return state.RecordExists ? state.State?.Bytes : null;
    });

    /// <summary>Replaces the record with an encoded one, which is not kept in memory.</summary>
    public Task WriteBytesAsync(byte[] record) => calls.RunAsync(async () =>
    {
        var state = cachedState ?? await ReadAsync(tagOnly: true);
        await WriteAsync(state, new() { Bytes = record, NeedsRoom = true });
    });

    public Task DeleteAsync() => calls.RunAsync(async () =>
    {
        var state = cachedState ?? await ReadAsync(tagOnly: true);
        cachedState = null;

        // Even a record that does not exist may have left chunks, if its write broke off.
        await TranslateFailureAsync(storage.ClearStateAsync(name, grain, state));
        value = null;
    });

    /// <summary>Turns the store's own exceptions, whose types clients do not have, into one that they do.</summary>
    private static async Task TranslateFailureAsync(Task access)
    {
        try
        {
            await access;
        }
        catch (Exception exception) when (exception is not (InconsistentStateException or StoreException))
        {
            throw StoreException.Failed();
        }
    }

    private async Task<GrainState<StoredBytes>> LoadAsync()
    {
        if (cachedState is not null)
            return cachedState;
        var state = await ReadAsync();
        value = state.RecordExists ? VersionedJson.Decode<T>(state.State?.Bytes) : null;
        cachedState = state;
        return state;
    }

    private async Task<GrainState<StoredBytes>> ReadAsync(bool tagOnly = false)
    {
        var state = new GrainState<StoredBytes>(new() { TagOnly = tagOnly });
        await TranslateFailureAsync(storage.ReadStateAsync(name, grain, state));
        return state;
    }

    private async Task WriteAsync(GrainState<StoredBytes> state, StoredBytes record)
    {
        // If the write throws, nothing stays cached.
        cachedState = null;
        state.State = record;
        await TranslateFailureAsync(storage.WriteStateAsync(name, grain, state));
        Debug.Assert(cachedState is null, "No other call runs during a write.");

        // Only the new ETag is kept, since the bytes can be large.
        state.State = new();
        state.RecordExists = true;
        cachedState = state;
    }
}
