using System.Text.Json.Serialization;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>Stores bytes as they are. Orleans' own serializer would write class and assembly names into the store.</summary>
internal sealed class RecordSerializer : IGrainStorageSerializer
{
    public BinaryData Serialize<T>(T? input) => new((input as StoredBytes)?.Bytes ?? []);

    public T? Deserialize<T>(BinaryData input) => (T)(object)new StoredBytes { Bytes = input.ToArray() };
}

/// <summary>The one type of grain state: a record that <see cref="VersionedJson"/> has encoded.</summary>
internal sealed class StoredBytes
{
    public byte[] Bytes { get; init; } = [];

    /// <summary>Before a read: only the record's ETag is wanted, so the store may leave out the bytes.</summary>
    [JsonIgnore]
    public bool TagOnly { get; init; }

    /// <summary>Before a write: this is a request, a checkpoint or a result, which a store that is filling up may refuse.</summary>
    [JsonIgnore]
    public bool NeedsRoom { get; init; }
}
