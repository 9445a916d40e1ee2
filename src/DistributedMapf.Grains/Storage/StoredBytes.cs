using System.Text.Json.Serialization;

namespace DistributedMapf.Grains;

/// <summary>The one type of grain state: a record that <see cref="VersionedJson"/> has encoded.</summary>
internal sealed class StoredBytes
{
    public byte[] Bytes { get; init; } = [];

    /// <summary>Before a read: only the record's ETag is wanted, so the store may leave out the bytes.</summary>
    [JsonIgnore]
    public bool TagOnly { get; init; }

    /// <summary>
    /// Before a write: this is a request, a checkpoint or a result, which a store that is filling up may refuse.
    /// </summary>
    [JsonIgnore]
    public bool NeedsRoom { get; init; }
}
