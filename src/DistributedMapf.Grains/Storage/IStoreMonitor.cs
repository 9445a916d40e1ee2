namespace DistributedMapf.Grains;

/// <summary>What is known of the store's room and safety.</summary>
internal interface IStoreMonitor
{
    /// <summary>
    /// The settings with which the store can lose what it has acknowledged, and whether it is filling up.
    /// </summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Why there is no room for that many more bytes; null if there is.</summary>
    /// <exception cref="StoreException">The store does not answer.</exception>
    Task<string?> WhyNoRoomAsync(StoreUse use, long bytes);
}
