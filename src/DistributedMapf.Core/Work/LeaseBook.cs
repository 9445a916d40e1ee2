using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace DistributedMapf.Work;

/// <summary>
/// A coordinator's account of its workers and of the lease that each one holds.
/// Invariant: a worker holds at most one lease, and each lease is returned or lost at most once. So a reply that is
/// repeated, or comes from a lost worker, is never merged.
/// </summary>
/// <typeparam name="TWork">
/// What the coordinator must remember of a lease, to merge its reply or to lease it again.
/// </typeparam>
/// <param name="issued">How many leases were issued before a checkpoint, so that numbers are not used twice.</param>
internal sealed class LeaseBook<TWork>(long issued = 0)
{
    private readonly HashSet<int> workers = [];
    private readonly Dictionary<int, OpenLease> held = [];

    /// <summary>The number of the latest lease. They are numbered from 1.</summary>
    public long Issued { get; private set; } = issued;

    /// <summary>The workers that have joined and are not lost.</summary>
    public IReadOnlyCollection<int> Workers => workers;

    /// <summary>The work of the leases that are out.</summary>
    public IEnumerable<TWork> InFlight => held.Values.Select(lease => lease.Work);

    public int InFlightCount => held.Count;

    public void Join(int worker) => workers.Add(worker);

    /// <summary>Whether the worker has joined, is not lost and holds no lease.</summary>
    public bool IsIdle(int worker) => workers.Contains(worker) && !held.ContainsKey(worker);

    /// <summary>Records a lease to an idle worker, and gives its number.</summary>
    public long Issue(int worker, TWork work)
    {
        Debug.Assert(IsIdle(worker), "Only an idle worker is given a lease.");
        Issued++;
        held[worker] = new(Issued, work);
        return Issued;
    }

    /// <summary>
    /// Closes a lease whose reply has come. False if the reply is repeated or comes from a lost worker.
    /// </summary>
    public bool TryReturn(int worker, long number, [MaybeNullWhen(false)] out TWork work)
    {
        if (!held.TryGetValue(worker, out var lease) || lease.Number != number)
        {
            work = default;
            return false;
        }

        held.Remove(worker);
        work = lease.Work;
        return true;
    }

    /// <summary>Forgets a worker. True if it held a lease, whose work must then be done again.</summary>
    public bool Lose(int worker, [MaybeNullWhen(false)] out TWork work)
    {
        workers.Remove(worker);
        if (!held.Remove(worker, out var lease))
        {
            work = default;
            return false;
        }

        work = lease.Work;
        return true;
    }

    /// <summary>Closes every lease that is out, so that their replies are ignored.</summary>
    public void AbandonAll() => held.Clear();

    /// <summary>A class, so that its dictionary needs no code compiled at start-up.</summary>
    private sealed record OpenLease(long Number, TWork Work);
}
