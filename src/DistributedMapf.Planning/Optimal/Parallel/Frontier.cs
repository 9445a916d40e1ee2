using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>
/// The coordinator's account of one group's tree, which is spread over a pool and the workers.
/// Invariant: every plan cheaper than the best so far lies below a node in the pool, or below one that a worker holds
/// or has in a lease in flight; so the best is optimal only once it costs no more than all of their bounds.
/// For each worker it keeps parcels that cover all that worker holds, to be searched again if the worker is lost.
/// </summary>
internal sealed class Frontier(Partition partition, int group)
{
    private const int MostKeptParcels = 64;

    private readonly List<Parcel> pool = [];
    private readonly Dictionary<int, Holding> holdings = [];
    private int? jointRunner;
    private bool settled;

    public int Group => group;

    /// <summary>The best plan so far, a path for each member; empty if there is none.</summary>
    public int[][] Best { get; private set; } = [];

    public long Ceiling { get; private set; } = long.MaxValue;

    /// <summary>No plan for the group costs less.</summary>
    public long Bound
    {
        get
        {
            var bound = Ceiling;
            if (settled)
                return bound;
            foreach (var parcel in pool)
                bound = Math.Min(bound, parcel.Bound);
            foreach (var holding in holdings.Values)
                bound = Math.Min(bound, holding.Bound);
            return bound;
        }
    }

    public bool IsDone => Bound >= Ceiling;

    public static Frontier Read(Partition partition, BinaryReader reader)
    {
        var frontier = new Frontier(partition, reader.ReadInt());
        frontier.Offer(reader.ReadList(Wire.ReadInts));
        frontier.pool.AddRange(reader.ReadList(Parcel.Read));
        return frontier;
    }

    /// <param name="worker">Who is idle.</param>
    /// <param name="workerCount">How many workers there are, those that have had no lease for this group included.</param>
    /// <param name="wantsSnapshot">Whether the worker should report all that it holds.</param>
    public Request? Next(int worker, int workerCount, bool wantsSnapshot)
    {
        var isNew = !holdings.TryGetValue(worker, out var holding);
        holding ??= new();
        var neediest = holdings.Count + (isNew ? 1 : 0) < workerCount ? Ceiling : Neediest(except: worker);
        var parcel = pool.MinBy(parcel => parcel.Bound);
        var takes = parcel is not null && parcel.Bound < Ceiling && (parcel.Bound < holding.Bound || parcel.Bound >= neediest);
        if (!takes && holding.Bound >= Ceiling)
            return null;
        if (takes && parcel is not null)
        {
            pool.Remove(parcel);
            holding.Cover.Add(parcel);
            holding.Bound = Math.Min(holding.Bound, parcel.Bound);
        }

        holdings[worker] = holding;
        if (jointRunner is not { } runner || holdings[runner].Bound >= Ceiling)
            jointRunner = worker;
        return new(Errand.Search)
        {
            Partition = isNew ? partition : null,
            Group = group,
            Ceiling = Ceiling,
            Parcels = takes && parcel is not null ? [parcel] : [],
            ShareBelow = pool.Exists(waiting => waiting.Bound < neediest) ? 0 : neediest,
            RunsJoint = jointRunner == worker,
            WantsSnapshot = wantsSnapshot || holding.Cover.Count > MostKeptParcels,
        };
    }

    public void Merge(int worker, Reply reply)
    {
        Adopt(reply);
        var holding = holdings[worker];
        holding.Bound = reply.Bound;
        settled |= reply.Outcome == Outcome.Finished;
        if (reply.Snapshot is not null || reply.Bound >= Ceiling)
            holding.Cover.Clear();
        if (reply.Snapshot is { } snapshot)
            holding.Cover.Add(snapshot);
    }

    /// <summary>Takes in the plan and the nodes that a reply gives up.</summary>
    public void Adopt(Reply reply)
    {
        Offer(reply.Solution);
        if (reply.Shared is { } shared)
            pool.Add(shared);
    }

    public void Lose(int worker)
    {
        if (holdings.Remove(worker, out var holding))
            pool.AddRange(holding.Cover);
        if (jointRunner == worker)
            jointRunner = null;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(group);
        writer.WriteList(Best, static (writer, path) => writer.WriteInts(path));
        writer.WriteList([.. pool, .. holdings.Values.SelectMany(holding => holding.Cover)], Parcel.Write);
    }

    private void Offer(int[][] solution)
    {
        var cost = solution.Sum(path => path.Length - 1L);
        if (solution.Length > 0 && cost < Ceiling)
            (Best, Ceiling) = (solution, cost);
    }

    /// <summary>The worst bound that another worker is searching at; 0 if there is no other.</summary>
    private long Neediest(int except)
    {
        var worst = 0L;
        foreach (var (worker, holding) in holdings)
        {
            if (worker != except)
                worst = Math.Max(worst, Math.Min(holding.Bound, Ceiling));
        }

        return worst;
    }

    private sealed class Holding
    {
        public long Bound { get; set; } = long.MaxValue;

        public List<Parcel> Cover { get; } = [];
    }
}
