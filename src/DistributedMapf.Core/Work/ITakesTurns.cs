namespace DistributedMapf.Work;

/// <summary>
/// A computation with leases that name an agent. On a cluster, that agent's grain answers such a lease.
/// </summary>
internal interface ITakesTurns
{
    /// <summary>Answers such a lease. It keeps no state, so a turn may be taken again, anywhere. Thread-safe.</summary>
    byte[] TakeTurn(byte[] token, CancellationToken cancellation);
}
