using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A hard group: its best plan so far, and the <see cref="TreeAccount"/> of its tree.</summary>
internal sealed class SharedTree
{
    private readonly TreeAccount account = new(Ticks.Never);

    public SharedTree(int[] members, IEnumerable<Parcel> parcels)
    {
        Members = members;
        account.Add(parcels);
    }

    public int[] Members { get; }

    /// <summary>The best plan so far, a trip for each member; empty if there is none.</summary>
    public Change[] Best { get; private set; } = [];

    public long Ceiling => account.Ceiling;

    /// <summary>No plan for the group costs less.</summary>
    public long Bound => account.Bound;

    public static SharedTree Read(BinaryReader reader)
    {
        var tree = new SharedTree(reader.ReadInts(), reader.ReadList(Parcel.Read));
        tree.Offer(reader.ReadList(Change.Read));
        return tree;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteInts(Members);
        writer.WriteList(account.Parcels, Parcel.Write);
        writer.WriteList(Best, Change.Write);
    }

    /// <inheritdoc cref="TreeAccount.Next"/>
    public Order? Next(int worker, IEnumerable<int> workers, bool wantsSnapshot) => account.Next(worker, workers, wantsSnapshot) is not { } share ? null : new(Chore.Search)
    {
        Agents = share.IsNew ? Members : [],
        Share = share,
    };

    public void Merge(int worker, Report report)
    {
        Offer(report.Changes);
        account.Add(report.Shared);
        account.Merge(worker, report.Bound, report.Snapshot, settles: report.Ending == Ending.Finished);
    }

    public void Lose(int worker) => account.Lose(worker);

    private void Offer(Change[] plan)
    {
        if (plan.Length > 0 && account.TryLower(plan.Sum(change => change.Trip.Cost)))
            Best = plan;
    }
}
