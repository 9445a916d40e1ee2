namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// The coordinator's account of a search tree that is spread over a pool and the workers.
/// Invariant: every plan cheaper than the best so far lies below a node in the pool, or below one that a worker holds
/// or has in a lease in flight; so the best is optimal only once it costs no more than all of their bounds.
/// For each worker it keeps parcels that cover all that worker holds, to be searched again if the worker is lost.
/// </summary>
/// <param name="never">A cost above that of any plan.</param>
internal sealed class TreeAccount(long never)
{
    private const int LargestCover = 64;

    private readonly List<Parcel> pool = [];
    private readonly Dictionary<int, (long Bound, List<Parcel> Cover)> holdings = [];
    private int? jointRunner;
    private bool isSettled;

    /// <summary>The cost of the best plan so far.</summary>
    public long Ceiling { get; private set; } = never;

    /// <summary>No plan costs less.</summary>
    public long Bound => isSettled ? Ceiling : pool.Select(parcel => parcel.Bound).Concat(holdings.Values.Select(holding => holding.Bound)).Append(Ceiling).Min();

    /// <summary>What a checkpoint needs.</summary>
    public Parcel[] Parcels => [.. pool, .. holdings.Values.SelectMany(holding => holding.Cover)];

    public void Add(IEnumerable<Parcel> parcels) => pool.AddRange(parcels);

    /// <summary>Whether a plan of that cost is the best so far.</summary>
    public bool TryLower(long cost)
    {
        var isBest = cost < Ceiling;
        Ceiling = Math.Min(Ceiling, cost);
        return isBest;
    }

    /// <summary>Null if there is nothing for that worker to search.</summary>
    /// <param name="worker">Who is idle.</param>
    /// <param name="workers">All who search, those that have had no lease for this tree included.</param>
    /// <param name="wantsSnapshot">Whether the worker should report all that it holds.</param>
    public Share? Next(int worker, IEnumerable<int> workers, bool wantsSnapshot)
    {
        var neediest = workers.Where(other => other != worker).Select(BoundOf).DefaultIfEmpty().Max();
        var parcel = pool.MinBy(parcel => parcel.Bound);
        Parcel[] taken = parcel is not null && parcel.Bound < Ceiling && (parcel.Bound < BoundOf(worker) || parcel.Bound >= neediest) ? [parcel] : [];
        if (taken.Length == 0 && BoundOf(worker) >= Ceiling)
            return null;
        var isNew = !holdings.TryGetValue(worker, out var holding);
        List<Parcel> cover = [.. isNew ? [] : holding.Cover, .. taken];
        holdings[worker] = (taken.Select(given => given.Bound).Append(BoundOf(worker)).Min(), cover);
        pool.RemoveAll(taken.Contains);
        if (jointRunner is not { } runner || BoundOf(runner) >= Ceiling)
            jointRunner = worker;
        return new(isNew, Ceiling, taken, pool.Exists(waiting => waiting.Bound < neediest) ? 0 : neediest, jointRunner == worker, wantsSnapshot || cover.Count > LargestCover);
    }

    /// <summary>Takes in what a worker still holds, after its plan and the nodes that it gave up.</summary>
    /// <param name="worker">Who replied.</param>
    /// <param name="bound">The least bound of its nodes.</param>
    /// <param name="snapshot">Stands for all of them, if it is not empty.</param>
    /// <param name="settles">Whether its joint search has finished, which makes all nodes moot.</param>
    public void Merge(int worker, long bound, IReadOnlyList<Parcel> snapshot, bool settles)
    {
        isSettled |= settles;
        holdings[worker] = (bound, bound >= Ceiling || snapshot.Count > 0 ? [.. snapshot] : holdings[worker].Cover);
    }

    public void Lose(int worker)
    {
        if (holdings.Remove(worker, out var holding))
            pool.AddRange(holding.Cover);
    }

    private long BoundOf(int worker) => holdings.TryGetValue(worker, out var holding) ? Math.Min(holding.Bound, Ceiling) : Ceiling;
}
