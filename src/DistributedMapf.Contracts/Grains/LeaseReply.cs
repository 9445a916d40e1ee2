namespace DistributedMapf.Contracts;

/// <summary>A worker's answer to one lease.</summary>
/// <param name="Reply">What the worker gave.</param>
/// <param name="Spent">How long it computed.</param>
[GenerateSerializer, Immutable, Alias("lease-reply")]
internal sealed record LeaseReply(byte[] Reply, TimeSpan Spent);
