using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// One record of a grain in the store. A write that fails may still land, and a second activation may exist for a
/// moment, so after any failure the record is read again before it is trusted. Thread-safe; calls take turns.
/// </summary>
/// <param name="storage">The store.</param>
/// <param name="grain">Whose record it is.</param>
/// <param name="name">Which of the grain's records it is.</param>
internal sealed class Stored<T>(IGrainStorage storage, GrainId grain, string name)
    where T : class
{
    private readonly OneAtATime calls = new();
    private GrainState<StoredBytes>? trusted;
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
        trusted = null;
        await LoadAsync();
        return value;
    });

    /// <summary>Applies a pure change to the latest value. One that returns its argument writes nothing.</summary>
    public Task<T> UpdateAsync(Func<T?, T> change) => calls.RunAsync(async () =>
    {
        while (true)
        {
            var state = await LoadAsync();
            var changed = change(value);
            try
            {
                if (!ReferenceEquals(changed, value))
                    await WriteAsync(state, new() { Bytes = VersionedJson.Encode(changed) });
                return value = changed;
            }
            catch (InconsistentStateException)
            {
                // Another activation wrote first; the change is applied to what it wrote.
            }
        }
    });

    /// <summary>The encoded record, which is not kept in memory; for large ones.</summary>
    public Task<byte[]?> ReadBytesAsync() => calls.RunAsync(async () => await ReadAsync() is { RecordExists: true } state ? state.State?.Bytes : null);

    /// <summary>Replaces the record with an encoded one, which is not kept in memory.</summary>
    public Task WriteBytesAsync(byte[] record) => calls.RunAsync(async () =>
    {
        await WriteAsync(trusted ?? await ReadAsync(tagOnly: true), new() { Bytes = record, NeedsRoom = true });
    });

    public Task DeleteAsync() => calls.RunAsync(async () =>
    {
        var state = trusted ?? await ReadAsync(tagOnly: true);
        trusted = null;

        // Even a record that does not exist may have left chunks, if its write broke off.
        await GuardAsync(storage.ClearStateAsync(name, grain, state));
        value = null;
    });

    private static async Task GuardAsync(Task access)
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
        if (trusted is not null)
            return trusted;
        var state = await ReadAsync();
        value = state.RecordExists ? VersionedJson.Decode<T>(state.State?.Bytes) : null;
        return trusted = state;
    }

    private async Task<GrainState<StoredBytes>> ReadAsync(bool tagOnly = false)
    {
        var state = new GrainState<StoredBytes>(new() { TagOnly = tagOnly });
        await GuardAsync(storage.ReadStateAsync(name, grain, state));
        return state;
    }

    private async Task WriteAsync(GrainState<StoredBytes> state, StoredBytes record)
    {
        trusted = null;
        state.State = record;
        await GuardAsync(storage.WriteStateAsync(name, grain, state));
        (state.State, state.RecordExists) = (new(), true);
        trusted = state;
    }
}
