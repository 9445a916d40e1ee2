using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// Stores bytes as they are. Orleans' own serializer would write class and assembly names into the store.
/// </summary>
internal sealed class RecordSerializer : IGrainStorageSerializer
{
    public BinaryData Serialize<T>(T? input) => new((input as StoredBytes)?.Bytes ?? []);

    public T? Deserialize<T>(BinaryData input) => (T)(object)new StoredBytes { Bytes = input.ToArray() };
}
