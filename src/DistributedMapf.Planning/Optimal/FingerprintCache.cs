namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// A cache of bounded size, by fingerprint. It keeps two generations and drops the older when the newer is full, so
/// what was used lately survives. Eviction depends on the calls alone, which keeps a search repeatable.
/// </summary>
internal sealed class FingerprintCache<T>(int capacity)
    where T : class
{
    private Dictionary<SetFingerprint, T> recent = [];
    private Dictionary<SetFingerprint, T> older = [];

    public T? Find(SetFingerprint key)
    {
        if (!recent.TryGetValue(key, out var value) && older.TryGetValue(key, out value))
            Store(key, value);
        return value;
    }

    /// <summary>Stores the value, and returns it.</summary>
    public T Store(SetFingerprint key, T value)
    {
        if (recent.Count >= capacity)
        {
            (recent, older) = (older, recent);
            recent.Clear();
        }

        recent[key] = value;
        return value;
    }
}
