using DistributedMapf.Planning.Optimal.Parallel;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The coordinator's account of a hard group's tree, which is spread over a pool and the workers.
/// Invariant: every plan cheaper than the best so far lies below a parcel in the pool or in some worker's cover, and
/// costs at least the bound of that parcel or worker. A worker's cover is searched again if the worker is lost.
/// </summary>
internal sealed class SharedTree(int[] members, IEnumerable<Parcel> parcels)
{
    private const int LargestCover = 64;

    private readonly List<Parcel> pool = [.. parcels];
    private readonly Dictionary<int, (long Bound, List<Parcel> Cover)> holdings = [];
    private int? jointRunner;
    private bool isSettled;

    public int[] Members => members;

    /// <summary>The best plan so far, a trip for each member; empty if there is none.</summary>
    public Change[] Best { get; private set; } = [];

    public long Ceiling { get; private set; } = Ticks.Never;

    /// <summary>No plan for the group costs less.</summary>
    public long Bound => isSettled ? Ceiling : pool.Select(parcel => parcel.Bound).Concat(holdings.Values.Select(holding => holding.Bound)).Append(Ceiling).Min();

    public static SharedTree Read(BinaryReader reader)
    {
        var tree = new SharedTree(reader.ReadInts(), reader.ReadList(Parcel.Read));
        tree.Offer(reader.ReadList(Change.Read));
        return tree;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteInts(members);
        writer.WriteList([.. pool, .. holdings.Values.SelectMany(holding => holding.Cover)], Parcel.Write);
        writer.WriteList(Best, Change.Write);
    }

    /// <param name="worker">Who is idle.</param>
    /// <param name="workers">All who search, those that have had no lease for this tree included.</param>
    /// <param name="wantsSnapshot">Whether the worker should report all that it holds.</param>
    public Order? Next(int worker, IEnumerable<int> workers, bool wantsSnapshot)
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
        return new(Chore.Search)
        {
            Agents = isNew ? members : [],
            Ceiling = Ceiling,
            Parcels = taken,
            ShareBelow = pool.Exists(waiting => waiting.Bound < neediest) ? 0 : neediest,
            RunsJoint = jointRunner == worker,
            WantsSnapshot = wantsSnapshot || cover.Count > LargestCover,
        };
    }

    public void Merge(int worker, Report report)
    {
        Offer(report.Changes);
        pool.AddRange(report.Shared);
        isSettled |= report.Ending == Ending.Finished;
        holdings[worker] = (report.Bound, report.Bound >= Ceiling || report.Snapshot.Length > 0 ? [.. report.Snapshot] : holdings[worker].Cover);
    }

    public void Lose(int worker)
    {
        if (holdings.Remove(worker, out var holding))
            pool.AddRange(holding.Cover);
    }

    private long BoundOf(int worker) => holdings.TryGetValue(worker, out var holding) ? Math.Min(holding.Bound, Ceiling) : Ceiling;

    private void Offer(Change[] plan)
    {
        var cost = plan.Sum(change => change.Trip.Cost);
        if (plan.Length > 0 && cost < Ceiling)
            (Best, Ceiling) = (plan, cost);
    }
}
